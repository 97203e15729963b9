// The first screen, and what becomes of files that are dropped on the page.
import { call, upload } from "./api.js";
import { button, dialogue, group, make, note } from "./dom.js";
import { fromGrid, fromNothing, fromPicture, fromRosMap, stemOf } from "./imports.js";
import { fileButton, loadOrders } from "./orders_panel.js";

/** @typedef {import("./project.js").Opened | null} Begun */

/** A table is a floor, unless a project is open and the user says that it holds orders. @param {File[]} files @param {import("./project.js").Project | null} project @returns {Promise<Begun>} */
export async function takeFiles(files, project) {
  const [yaml, config, layout, picture, table] = [/\.ya?ml$/i, /\.json$/i, /\.(layout|map)$/i, /\.(png|jpe?g|bmp|gif)$/i, /\.(csv|tsv|txt|xlsx)$/i]
    .map((ending) => files.find(({ name }) => ending.test(name)));
  if (yaml) return fromRosMap(yaml, files.filter((file) => file !== yaml));
  if (config) {
    for (const file of files.filter((other) => other !== config)) {
      if ((await upload(file)) !== file.name) throw new Error(`The studio's folder has another ${file.name}. Rename yours, in the config too.`);
    }
    return call("open", { name: await upload(config) });
  }
  if (layout) return call("create", { name: stemOf(layout.name), config: { version: 1, map: await upload(layout) } });
  if (picture) return fromPicture(picture);
  if (!table) throw new Error("The studio takes a picture (PNG or JPEG), a spreadsheet (.xlsx or CSV), a ROS map, a layout or a config. Save a PDF or a CAD plan as a picture first.");
  if (!project) return fromGrid(table);
  const choice = make("select", { name: "holds", "aria-label": "It holds" }, make("option", {}, "Orders"), make("option", {}, "A new floor"));
  if (!(await dialogue(`What does ${table.name} hold?`, [choice], "Load", () => choice.selectedIndex === 0 && loadOrders(project, table)))) return null;
  return choice.selectedIndex === 0 ? null : fromGrid(table);
}

/** @param {(opened: Begun) => void} open */
export async function startScreen(open) {
  const { configs, examples, folder, most_upload_bytes: mostBytes } = await call("overview");
  const choice = (/** @type {string} */ name, /** @type {string} */ text, /** @type {() => Promise<Begun>} */ begin) =>
    button([make("b", {}, name), make("span", { className: "note" }, text)], async () => open(await begin()), { name, className: "choice" });
  return make("main", { id: "start" },
    make("p", { className: "kicker" }, "kinofleet studio"), make("h1", {}, "From a plan and an export to a priced design"),
    group("Start with your floor", make("div", { className: "drop" },
      make("p", {}, "Drop a picture of your plan here, or a spreadsheet, a ROS map or a config."),
      make("p", { className: "row" }, fileButton("Choose a file…", async (files) => open(await takeFiles(files, null)), { name: "plan", multiple: true }),
        button("Draw an empty hall…", async () => open(await fromNothing()))),
      note(`Files of up to ${mostBytes / 1e6} MB. They stay on this computer, in ${folder}.`))),
    configs.length > 0 && group("Go on with", make("div", { className: "choices" }, configs.map((/** @type {string} */ name) => choice(name, "", () => call("open", { name }))))),
    group("Or look at an example", make("div", { className: "choices" }, examples.map((/** @type {string[]} */ [example, text]) => choice(example, text, () => call("create", { example }))))));
}
