// Puts the studio together. The address keeps the config that is open, so a reload comes back to it.
import { call, overview } from "./api.js";
import { attempt, button, fill, make, refill } from "./dom.js";
import { Editor } from "./editor.js";
import { floorPanel } from "./floor_panel.js";
import { OrderReading, ordersPanel } from "./orders_panel.js";
import { Project } from "./project.js";
import { Runs } from "./run_panel.js";
import { settingsPanel } from "./settings_panel.js";
import { startScreen, takeFiles } from "./start.js";
import { findingsLine, statusLine, toolbar } from "./toolbar.js";

/** @type {Project | null} */
let current = null;

/** The steps, each with its panel. @param {Editor} editor @param {Runs} runs */
function sidebar(editor, runs) {
  const { project } = editor;
  const reading = new OrderReading(project);
  /** @type {Record<string, () => import("./dom.js").Child[]>} */
  const panels = { Floor: () => floorPanel(editor), Orders: () => ordersPanel(project, reading.report), Settings: () => settingsPanel(project), Run: () => runs.panel() };
  const [tabs, panel] = [make("nav", { "aria-label": "Steps" }), make("div", { id: "panel" })];
  let [step, isPressed, isOld] = ["Floor", false, false];
  const render = () => {
    // Replacing the controls would lose a click that has begun, or text that is being typed.
    const typed = document.activeElement;
    isOld = isPressed || (typed instanceof HTMLInputElement && panel.contains(typed) && typed.dataset.typed === "yes");
    if (isOld) return;
    refill(tabs, Object.keys(panels).map((name, index) => button(`${index + 1} ${name}`, () => choose(name), { name, "aria-pressed": name === step })));
    refill(panel, panels[step]());
  };
  // The focus moves on only after a field's change, so this waits for that.
  const renderSoon = () => setTimeout(render);
  const choose = (/** @type {string} */ name) => {
    step = name;
    fill(panel);
    if (name === "Floor") runs.show([]);
    render();
  };
  const aside = make("aside", {}, tabs, panel);
  for (const [type, typed] of [["input", "yes"], ["change", "no"]]) aside.addEventListener(type, ({ target }) => target instanceof HTMLElement && (target.dataset.typed = typed));
  aside.addEventListener("pointerdown", ({ target }) => (isPressed = !(target instanceof HTMLSelectElement)));
  addEventListener("pointerup", () => {
    isPressed = false;
    if (isOld) renderSoon();
  });
  project.addEventListener("edit", renderSoon);
  reading.addEventListener("change", () => step === "Orders" && renderSoon());
  editor.addEventListener("change", () => step === "Floor" && renderSoon());
  render();
  return aside;
}

/** @param {Project} project */
function topBar(project) {
  const bar = make("header");
  const leave = async () => {
    await project.flush();
    location.hash = "start";
    location.reload();
  };
  const render = () => refill(bar, button("kinofleet", leave, { className: "kicker quiet", title: "Open or start another" }), make("h1", {}, project.name),
    make("span", { id: "saved", role: "status", className: project.trouble ? "fault" : "note" }, project.isSaved ? "Saved" : project.trouble ? `Not saved, but kept in this browser. ${project.trouble}` : "Saving…"),
    button("Undo", () => project.undo(), { disabled: project.past.length === 0, title: "Ctrl+Z" }),
    button("Redo", () => project.redo(), { disabled: project.future.length === 0, title: "Ctrl+Shift+Z" }));
  project.addEventListener("save", render);
  render();
  return bar;
}

/** @param {import("./project.js").Opened | null} opened */
function openProject(opened) {
  if (!opened) return;
  history.replaceState(null, "", `#${encodeURIComponent(opened.name)}`);
  if (current) return location.reload();
  const project = (current = new Project(opened));
  const editor = new Editor(project);
  const pages = make("div", { id: "pages", hidden: true });
  const runs = new Runs(editor, pages);
  document.title = `${project.name}: kinofleet studio`;
  const desk = make("div", { id: "desk" }, toolbar(editor), make("div", { id: "floor-part" }, editor.canvas, statusLine(editor), findingsLine(editor)));
  fill(document.body, topBar(project), make("main", { id: "work" }, pages, desk), sidebar(editor, runs));
  // The editor is given a name so that tests and the browser's console can look at it.
  Object.assign(window, { editor });
}

addEventListener("keydown", (event) => {
  const letter = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.target instanceof HTMLInputElement || document.querySelector("dialog") || (letter !== "z" && letter !== "y")) return;
  event.preventDefault();
  if (letter === "y" || event.shiftKey) current?.redo();
  else current?.undo();
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length === 0) return;
  event.preventDefault();
  attempt(async () => openProject(await takeFiles(files, current)));
});

const wanted = decodeURIComponent(location.hash.slice(1)) || overview.first;
if (wanted && wanted !== "start") await attempt(async () => openProject(await call("open", { name: wanted })));
if (!current) document.body.prepend(await startScreen(openProject));
