// Makes a new project from a hall's size, a picture, a spreadsheet or a ROS map. Each gives it, or null if the user cancels.
import { FloorPainter } from "../../views/page/script/floor.js";
import { call, pictureNamed, upload } from "./api.js";
import { SIGNS, filled, plainRows } from "./cells.js";
import { button, dialogue, labelled, make, messageOf, note, numberInput, refill } from "./dom.js";
import { toggle } from "./forms.js";

/** @typedef {import("./project.js").Opened} Made @typedef {{rows: string[], exits?: string[], warnings?: string[], notes?: object}} Traced */

/** Those of a usual robot that carries shelves. */
const NEW_CONFIG = { version: 1, robots: { count: 6, max_speed: 1.5, acceleration: 0.8, deceleration: 0.8, loaded: { max_speed: 1.2 } } };

/** @param {string} name */
export const stemOf = (name) => name.replace(/\.[^.]*$/, "");

/**
 * @param {string} title @param {string} usualName @param {import("./dom.js").Child[]} parts
 * @param {(cellSize: number) => Promise<Traced> | Traced} draw
 * @returns {Promise<Made | null>}
 */
async function newProject(title, usualName, parts, draw) {
  const name = make("input", { name: "name", required: true, value: usualName });
  const cell = numberInput(1.2, { name: "cell", min: 0.1 });
  /** @type {Made | null} */
  let made = null;
  /** @type {string[]} */
  let warnings = [];
  await dialogue(title, [...parts, labelled("A cell", cell, "m"), note("A cell holds one shelf or one robot, with its clearance."), labelled("Name", name)], "Create", async () => {
    const floor = await draw(cell.valueAsNumber);
    const created = await call("create", { name: name.value, config: { ...NEW_CONFIG, cell_size: cell.valueAsNumber }, rows: floor.rows, exits: floor.exits });
    made = floor.notes ? await call("save", { ...created, rows: undefined, notes: floor.notes }) : created;
    warnings = floor.warnings ?? [];
  });
  if (warnings.length > 0) await dialogue("Check this once the floor is open", warnings.map(note), "Close", () => {}, "");
  return made;
}

/** @param {number} width @param {number} depth @param {number} cell All in metres. */
function cellsIn(width, depth, cell) {
  const sides = [width, depth].map((metres) => Math.floor(metres / cell + 1e-9));
  if (!sides.every((side) => side >= 3 && side <= 4094)) throw new Error(`That would be ${sides.join(" by ")} cells. A side needs from 3 to 4,094.`);
  return sides;
}

export function fromNothing() {
  const [width, depth] = [numberInput(40, { name: "width", min: 1 }), numberInput(30, { name: "depth", min: 1 })];
  return newProject("An empty hall", "hall", [labelled("Width", width, "m"), labelled("Depth", depth, "m")], (cell) => {
    const [across, down] = cellsIn(width.valueAsNumber, depth.valueAsNumber, cell);
    return { rows: filled(plainRows(across + 2, down + 2, "@"), [1, 1, across, down], ".") };
  });
}

/** The scale comes from two points. They start at the picture's two sides, so its width can be typed instead. @param {File} chosen */
export async function fromPicture(chosen) {
  const file = await upload(chosen);
  const picture = await pictureNamed(file);
  const canvas = make("canvas", { className: "preview", width: picture.width, height: picture.height });
  let points = [[0, picture.height / 2], [picture.width, picture.height / 2]];
  const draw = () => {
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    const unit = picture.width / 250;
    Object.assign(pen, { fillStyle: "white", strokeStyle: "#d55e00", lineWidth: unit });
    pen.fillRect(0, 0, picture.width, picture.height);
    pen.drawImage(picture, 0, 0);
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(x, y);
    for (const [x, y] of points) pen.rect(x - unit, y - unit, 2 * unit, 2 * unit);
    pen.stroke();
  };
  canvas.addEventListener("click", ({ offsetX, offsetY }) => {
    points = [...(points.length === 1 ? points : []), [(offsetX * picture.width) / canvas.clientWidth, (offsetY * picture.height) / canvas.clientHeight]];
    draw();
  });
  draw();
  const distance = numberInput("", { name: "distance", min: 0.01 });
  let findsWalls = true;
  const parts = [note("Click two points whose distance you know, such as the ends of a wall."), canvas, labelled("Their distance", distance, "m"),
    toggle("Take dark lines for walls", findsWalls, (isOn) => (findsWalls = isOn))];
  return newProject("Trace a plan", stemOf(file), parts, async (cell) => {
    if (points.length < 2) throw new Error("Click the second point.");
    const scale = distance.valueAsNumber / Math.hypot(points[1][0] - points[0][0], points[1][1] - points[0][1]);
    const [across, down] = cellsIn(picture.width * scale, picture.height * scale, cell);
    return { ...(findsWalls ? await call("import", { file, scale, cell_size: cell }) : { rows: plainRows(across, down, ".") }), notes: { picture: { file, scale } } };
  });
}

/** @param {File} chosen */
export async function fromGrid(chosen) {
  const file = await upload(chosen);
  /** @type {Map<string, string>} */
  const legend = new Map();
  const canvas = make("canvas", { className: "preview grid" });
  const codes = make("div", { className: "codes" });
  const [sheet, range] = [make("input", { name: "sheet", placeholder: "the only one" }), make("input", { name: "range", placeholder: "all, or as in B2:AK26" })];
  const read = () => call("import", { file, legend: Object.fromEntries(legend), sheet: sheet.value, range: range.value });
  const update = async () => {
    try {
      const floor = await read();
      new FloorPainter(canvas, { signs: floor.rows, exits: floor.exits, cellSize: [1, 1], zones: [] }).beginFrame();
      refill(codes, Object.entries(floor.codes).map(([code, { count, first }]) => make("div", { className: "row", role: "group", "aria-label": code || "blank" },
        make("b", { title: `${count} cells, the first in ${first}` }, /^#[0-9A-F]{6}$/i.test(code) ? make("i", { style: `background: ${code}` }) : code || "blank", make("span", { className: "note" }, ` in ${count}`)),
        SIGNS.map(([sign, name]) => button(name.replace("Lane ", ""), () => legend.set(code, sign) && update(), { name: `${code} ${name}`, "aria-pressed": (legend.get(code) ?? ".") === sign })))));
    } catch (error) {
      refill(codes, make("p", { className: "trouble" }, messageOf(error).replace(/--(sheet|range)/, "its $1")));
    }
  };
  sheet.onchange = range.onchange = update;
  const made = newProject("What does each code mean?", stemOf(file), [canvas, codes, /\.xlsx$/i.test(file) && labelled("Sheet", sheet), labelled("Range", range)], read);
  update();
  return made;
}

/** @param {File} yaml @param {File[]} others They must have its picture. */
export async function fromRosMap(yaml, others) {
  const text = await yaml.text();
  const picture = others.find(({ name }) => text.includes(name));
  if (!picture) throw new Error("Give the map's picture together with its YAML file.");
  const stored = await upload(picture);
  const file = await upload(new File([text.replace(/^image:.*$/m, () => `image: ${JSON.stringify(stored)}`)], yaml.name));
  return newProject("A ROS map", stemOf(file), [], (cell) => call("import", { file, cell_size: cell }));
}
