// The tools beside the floor, and the lines under it.
import { SIGNS, countOf } from "./cells.js";
import { button, fill, make, readable, refill } from "./dom.js";
import { TOOLS } from "./editor.js";

/** @typedef {import("./editor.js").Editor} Drawing */

/** @param {Drawing} editor */
export function toolbar(editor) {
  const bar = make("div", { id: "tools", role: "group", "aria-label": "Tools" });
  const draws = () => editor.tool !== "Select" && editor.tool !== "Pan";
  const render = () => refill(bar,
    Object.entries(TOOLS).map(([key, tool]) => button([tool, make("kbd", { "aria-hidden": true }, key.toUpperCase())], () => editor.choose(tool, editor.sign), { name: tool, "aria-pressed": editor.tool === tool })),
    make("hr"),
    SIGNS.map(([sign, name, colour]) => button([make("i", { style: `background: var(--${colour})` }), name], () => editor.choose(draws() ? editor.tool : "Brush", sign),
      { name, "aria-pressed": draws() && editor.sign === sign })),
    make("hr"),
    make("div", { className: "row" }, button("+", () => editor.zoom(1.5), { "aria-label": "Zoom in" }), button("−", () => editor.zoom(1 / 1.5), { "aria-label": "Zoom out" }), button("All", () => editor.zoom(0))));
  editor.addEventListener("change", render);
  render();
  return bar;
}

/** Where the cursor is, and what the floor has. @param {Drawing} editor */
export function statusLine(editor) {
  const [place, counts] = [make("span"), make("span", { id: "counts" })];
  /** @type {unknown} */
  let counted = null;
  editor.addEventListener("frame", () => {
    const { rows, cursor: { x, y }, selection: box, project: { cellSize: [across, down] }, painter: { floor } } = editor;
    const size = (/** @type {number} */ width, /** @type {number} */ height) => `${readable(width * across)} × ${readable(height * down)} m`;
    place.textContent = `[${x}, ${y}] ${SIGNS.find(([sign]) => sign === rows[y]?.[x])?.[1] ?? ""}${box ? `, selected ${size(box[2] - box[0] + 1, box[3] - box[1] + 1)}` : ""}`;
    if (counted === floor) return;
    counted = floor;
    const parts = Object.entries({ Shelves: "S", "Pick stations": "P", Chargers: "C", Starts: "R" }).map(([name, sign]) => `${name} ${readable(countOf(rows, sign))}`);
    counts.textContent = [size(rows[0].length, rows.length), ...parts].join(" · ");
  });
  return make("p", { id: "status" }, place, counts);
}

/** What the engine says. A click on a fault goes to its cell. @param {Drawing} editor */
export function findingsLine(editor) {
  const list = make("div", { id: "findings", role: "status" });
  const goTo = (/** @type {string} */ text) => {
    const [, x, y] = /\[(\d+), (\d+)\]/.exec(text) ?? [];
    if (x) editor.moveTo({ x: Number(x), y: Number(y) });
    editor.painter.bringIntoView(editor.cursor);
  };
  const line = (/** @type {string} */ text, /** @type {string} */ kind) => button(text.replace(/^\S+\.(layout|json)(:\d+)?: /, ""), () => goTo(text), { className: kind });
  editor.project.addEventListener("check", () => {
    const { faults, warnings } = editor.project.findings;
    const mostShown = 20;
    fill(list, faults.slice(0, mostShown).map((fault) => line(fault, "fault")), faults.length > mostShown && `There are ${faults.length - mostShown} more.`,
      faults.length === 0 && make("span", { className: "ready" }, "Ready to run."), warnings.map((warning) => line(warning, "note")));
  });
  return list;
}
