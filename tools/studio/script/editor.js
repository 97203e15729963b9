// Drawing and selecting, by pointer and by keyboard. A stroke is shown as it goes, and becomes one edit when it ends.
import { StudioPainter } from "./canvas.js";
import { boxBetween, filled, isWithin, lineBetween, painted, pasted, pieceOf } from "./cells.js";
import { make } from "./dom.js";

/** @typedef {import("./cells.js").Spot} Place @typedef {import("./cells.js").Box} Selection */

/** By the key that chooses each. */
export const TOOLS = { b: "Brush", l: "Line", r: "Rectangle", s: "Select", h: "Pan" };

/** @type {Record<string, number[]>} */
const ARROW_STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** It fires "change" when its tool, sign or selection does, and "frame" when it has drawn. */
export class Editor extends EventTarget {
  /** @param {import("./project.js").Project} project */
  constructor(project) {
    super();
    this.project = project;
    const help = "The floor. Arrows move the cursor, with Shift by ten. Space begins and ends a stroke, and Escape drops it.";
    this.canvas = make("canvas", { id: "plan", tabIndex: 0, role: "application", "aria-label": help });
    this.painter = new StudioPainter(this.canvas, project);
    this.tool = "Select";
    this.sign = "S";
    /** @type {Place} */ this.cursor = { x: 0, y: 0 };
    /** @type {Selection | null} */ this.selection = null;
    /** @type {{from: Place, moved: Selection | null} | null} */ this.stroke = null;
    /** @type {string[]} */ this.copied = [];
    this.isFrameAsked = false;
    this.listen();
    this.painter.loadPicture().then(() => this.redraw());
  }

  /** With the stroke that is under way. */
  get rows() {
    return this.painter.floor.signs;
  }

  listen() {
    const { canvas, painter, project } = this;
    /** @type {{x: number, y: number} | null} */
    let grip = null;
    const cellAt = (/** @type {PointerEvent} */ event) => painter.placeAt(event.offsetX, event.offsetY);
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.cancel();
      this.moveTo(cellAt(event));
      if (event.button !== 0 || this.tool === "Pan") grip = { x: event.offsetX, y: event.offsetY };
      else this.begin();
    });
    canvas.addEventListener("pointermove", (event) => {
      if (grip) painter.pan(event.offsetX - grip.x, event.offsetY - grip.y);
      grip &&= { x: event.offsetX, y: event.offsetY };
      this.moveTo(cellAt(event));
    });
    canvas.addEventListener("pointerup", () => (grip ? (grip = null) : this.finish()));
    canvas.addEventListener("pointercancel", () => this.cancel());
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      painter.zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.offsetX, event.offsetY);
      this.redraw();
    }, { passive: false });
    canvas.addEventListener("keydown", (event) => this.press(event) && event.preventDefault());
    project.addEventListener("edit", () => {
      if (this.selection && (this.selection[2] >= project.rows[0].length || this.selection[3] >= project.rows.length)) this.select(null);
      this.cancel();
    });
    project.addEventListener("check", () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
      painter.forgetColours();
      this.redraw();
    });
  }

  /** Returns whether the key has a meaning. @param {KeyboardEvent} event */
  press({ key, shiftKey, ctrlKey, metaKey }) {
    const letter = key.toLowerCase();
    /** @type {Record<string, () => void>} */
    const meanings = ctrlKey || metaKey
      ? { c: () => this.copy(), x: () => (this.copy(), this.erase()), v: () => this.paste(), a: () => this.select([0, 0, this.rows[0].length - 1, this.rows.length - 1]) }
      : {
        " ": () => (this.stroke ? this.finish() : this.begin()), escape: () => (this.stroke ? this.cancel() : this.select(null)),
        delete: () => this.erase(), backspace: () => this.erase(), "+": () => this.zoom(1.5), "=": () => this.zoom(1.5), "-": () => this.zoom(1 / 1.5), 0: () => this.zoom(0),
        ...Object.fromEntries(Object.entries(TOOLS).map(([own, tool]) => [own, () => this.choose(tool, this.sign)])),
      };
    if (Object.hasOwn(ARROW_STEPS, key)) {
      const [x, y] = ARROW_STEPS[key].map((step) => step * (shiftKey ? 10 : 1));
      this.moveTo({ x: this.cursor.x + x, y: this.cursor.y + y });
      this.painter.bringIntoView(this.cursor);
      return true;
    }
    if (Object.hasOwn(meanings, letter)) meanings[letter]();
    return Object.hasOwn(meanings, letter);
  }

  /** @param {string} tool @param {string} sign */
  choose(tool, sign) {
    [this.tool, this.sign] = [tool, sign];
    this.cancel();
    this.select(tool === "Select" || tool === "Pan" ? this.selection : null);
  }

  /** @param {Selection | null} box */
  select(box) {
    this.selection = box;
    this.dispatchEvent(new Event("change"));
    this.redraw();
  }

  /** 0 shows all. @param {number} factor */
  zoom(factor) {
    this.painter.zoom(factor, this.canvas.clientWidth / 2, this.canvas.clientHeight / 2);
    this.redraw();
  }

  begin() {
    if (this.tool === "Pan") return;
    const isMove = this.tool === "Select" && this.selection && isWithin(this.selection, this.cursor);
    this.stroke = { from: this.cursor, moved: isMove ? this.selection : null };
    this.extend(this.cursor);
  }

  /** @param {Place} place */
  moveTo(place) {
    const before = this.cursor;
    const kept = (/** @type {number} */ value, /** @type {number} */ cells) => Math.max(0, Math.min(cells - 1, Math.round(value)));
    this.cursor = { x: kept(place.x, this.rows[0].length), y: kept(place.y, this.rows.length) };
    if (this.cursor.x !== before.x || this.cursor.y !== before.y) this.extend(before);
    this.redraw();
  }

  /** Shows the stroke up to the cursor. @param {Place} before Where that was. */
  extend(before) {
    if (!this.stroke) return;
    const { cursor, sign, painter, project: { rows }, stroke: { from, moved } } = this;
    if (moved) {
      const x = Math.max(-moved[0], Math.min(rows[0].length - 1 - moved[2], cursor.x - from.x));
      const y = Math.max(-moved[1], Math.min(rows.length - 1 - moved[3], cursor.y - from.y));
      this.selection = [moved[0] + x, moved[1] + y, moved[2] + x, moved[3] + y];
      painter.showRows(pasted(filled(rows, moved, "."), pieceOf(rows, moved), { x: moved[0] + x, y: moved[1] + y }));
    } else if (this.tool === "Select") {
      this.selection = boxBetween(from, cursor);
    } else if (this.tool === "Rectangle") {
      painter.showRows(filled(rows, boxBetween(from, cursor), sign));
    } else {
      painter.showRows(this.tool === "Line" ? painted(rows, lineBetween(from, cursor), sign) : painted(this.rows, lineBetween(before, cursor), sign));
    }
    this.redraw();
  }

  finish() {
    if (!this.stroke) return;
    const { rows, selection, stroke: { moved } } = this;
    this.stroke = null;
    this.project.edit((draft) => {
      draft.rows = rows;
      if (!moved || !selection || !Array.isArray(draft.config.stations)) return;
      // Stations take their names with them, and replace those that they land on.
      const isIn = (/** @type {Selection} */ box, /** @type {any} */ { at }) => isWithin(box, { x: at?.[0], y: at?.[1] });
      draft.config.stations = draft.config.stations.flatMap((/** @type {any} */ entry) => {
        if (isIn(moved, entry)) return [{ ...entry, at: [entry.at[0] + selection[0] - moved[0], entry.at[1] + selection[1] - moved[1]] }];
        return isIn(selection, entry) ? [] : [entry];
      });
    });
    this.select(selection);
  }

  cancel() {
    if (this.stroke?.moved) this.selection = this.stroke.moved;
    this.stroke = null;
    this.painter.showRows(this.project.rows);
    this.redraw();
  }

  copy() {
    if (this.selection) this.copied = pieceOf(this.rows, this.selection);
    this.select(this.selection);
  }

  erase() {
    const { selection } = this;
    if (selection) this.project.edit((draft) => (draft.rows = filled(draft.rows, selection, ".")));
  }

  /** At the cursor, unless a corner is given. @param {Place} corner */
  paste(corner = this.cursor) {
    const { copied, rows } = this;
    if (copied.length === 0) return;
    this.project.edit((draft) => (draft.rows = pasted(rows, copied, corner)));
    this.tool = "Select";
    this.select([corner.x, corner.y, Math.min(rows[0].length, corner.x + copied[0].length) - 1, Math.min(rows.length, corner.y + copied.length) - 1]);
  }

  redraw() {
    if (this.isFrameAsked) return;
    this.isFrameAsked = true;
    requestAnimationFrame(() => {
      this.isFrameAsked = false;
      this.painter.draw(this.selection, this.cursor);
      this.canvas.style.touchAction = "none";
      this.dispatchEvent(new Event("frame"));
    });
  }
}
