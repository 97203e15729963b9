// Draws the floor that is being edited, with its rulers and marks.
import { FloorPainter } from "../../views/page/script/floor.js";
import { pictureNamed } from "./api.js";
import { entriesOf } from "./forms.js";

/** @typedef {import("./cells.js").Box} Marked @typedef {CanvasRenderingContext2D} Brush */

const RULER_PIXELS = 20;
const LEAST_FOR_A_GRID = 9;

/** @param {any} area @returns {area is Marked} */
const isArea = (area) => Array.isArray(area) && area.length === 4;

export class StudioPainter extends FloorPainter {
  /** @param {HTMLCanvasElement} canvas @param {import("./project.js").Project} project */
  constructor(canvas, project) {
    super(canvas, { signs: project.rows, exits: [], cellSize: project.cellSize, zones: [] });
    this.project = project;
    /** Each is x, y and seconds. @type {number[][]} */
    this.waiting = [];
    /** @type {ImageBitmap | null} */
    this.picture = null;
    this.underlay = (/** @type {Brush} */ pen) => this.drawPictureAndGrid(pen);
    this.showRows(project.rows);
  }

  /** @param {string[]} signs */
  showRows(signs) {
    const { project } = this;
    const isResized = signs.length !== this.height || signs[0].length !== this.width;
    const zones = entriesOf(project, "zones").filter(({ area }) => isArea(area)).map(({ name = "", max_speed, area }) => ({ name, max_speed, box: area }));
    const fits = project.exits.length === signs.length && project.exits[0].length === signs[0].length;
    this.setFloor({ signs, exits: fits ? project.exits : [], cellSize: project.cellSize, zones });
    if (isResized) this.showAll();
  }

  async loadPicture() {
    const { picture } = this.project.notes;
    this.picture = picture && !picture.hidden ? await pictureNamed(picture.file).catch(() => null) : null;
    this.setFloor(this.floor);
  }

  /** @param {Brush} pen */
  drawPictureAndGrid(pen) {
    if (this.picture) {
      const [across, down] = this.floor.cellSize.map((metres) => this.project.notes.picture.scale / metres);
      Object.assign(pen, { globalAlpha: 0.35, imageSmoothingEnabled: true });
      pen.drawImage(this.picture, -0.5, -0.5, this.picture.width * across, this.picture.height * down);
    }
    const [left, top, right, bottom] = this.sight;
    pen.beginPath();
    for (let x = left; x <= right + 1 && this.scale >= LEAST_FOR_A_GRID; x++) pen.rect(x - 0.5, top - 0.5, 0, bottom - top + 1);
    for (let y = top; y <= bottom + 1 && this.scale >= LEAST_FOR_A_GRID; y++) pen.rect(left - 0.5, y - 0.5, right - left + 1, 0);
    pen.globalAlpha = 0.55;
    this.stroke(pen, "rule", 1);
    pen.globalAlpha = 1;
  }

  /** @param {Brush} pen @param {Marked} box @param {string} colour */
  drawFrame(pen, [left, top, right, bottom], colour) {
    pen.beginPath();
    pen.rect(left - 0.5, top - 0.5, right - left + 1, bottom - top + 1);
    this.stroke(pen, colour, 2);
  }

  /** In metres from the top left corner. @param {Brush} pen */
  drawRulers(pen) {
    const { clientWidth, clientHeight } = this.canvas;
    const corner = this.placeAt(0, 0);
    const pixels = this.scale / this.floor.cellSize[0];
    const step = [1, 2, 5, 10, 20, 50, 100, 200, 500].find((metres) => metres * pixels > 45) ?? 1000;
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.fillStyle = this.colour("paper");
    pen.fillRect(0, 0, clientWidth, RULER_PIXELS);
    pen.fillRect(0, 0, 1.6 * RULER_PIXELS, clientHeight);
    Object.assign(pen, { fillStyle: this.colour("faint"), font: "11px system-ui, sans-serif", textAlign: "left", textBaseline: "top" });
    [corner.x, corner.y].forEach((cells, axis) => {
      const first = (cells + 0.5) * this.floor.cellSize[axis];
      const end = [this.width, this.height][axis] * this.floor.cellSize[axis];
      for (let metres = Math.max(0, Math.ceil((first + 35 / pixels) / step) * step); metres <= end; metres += step) {
        const at = (metres - first) * pixels;
        if (axis === 0) pen.fillRect(at, 4, 1, RULER_PIXELS - 4);
        else pen.fillRect(4, at, 1.6 * RULER_PIXELS - 4, 1);
        pen.fillText(String(metres), axis === 0 ? at + 4 : 4, axis === 0 ? 4 : at + 3);
      }
    });
    pen.fillText("m", 8, 4);
  }

  /** The first cell that each of the engine's faults names, or all the traps that it lists. */
  get faultyCells() {
    return this.project.findings.faults.flatMap((fault) => {
      const cells = [...fault.matchAll(/\[(\d+), (\d+)\]/g)].map((found) => [Number(found[1]), Number(found[2])]);
      return fault.includes("could get from") ? cells.slice(1) : cells.slice(0, 1);
    });
  }

  /** @param {Marked | null} selection @param {import("./cells.js").Spot | null} cursor */
  draw(selection, cursor) {
    const pen = this.beginFrame();
    if (!pen) return;
    const most = this.waiting.reduce((sofar, [, , seconds]) => Math.max(sofar, seconds), 1);
    for (const [x, y, seconds] of this.waiting) {
      pen.globalAlpha = 0.9 * Math.sqrt(seconds / most);
      this.tiles(pen, [[x, y]], "heat", 1);
    }
    pen.globalAlpha = 1;
    this.drawClosures(pen, entriesOf(this.project, "calendar").filter(({ area }) => isArea(area)).map(({ name = "", area }) => ({ name, box: area })));
    this.drawLabels(pen, entriesOf(this.project, "stations").filter(({ name, at }) => name && at).map(({ name, at }) => [name, at[0], at[1] + 0.5]), 10);
    for (const [x, y] of this.faultyCells) this.drawFrame(pen, [x, y, x, y], "alert");
    if (selection) this.drawFrame(pen, selection, "accent");
    if (cursor) this.drawFrame(pen, [cursor.x, cursor.y, cursor.x, cursor.y], "ink");
    this.drawRulers(pen);
  }
}
