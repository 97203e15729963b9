// Draws a floor, and keeps the part of it that is in view. What never moves is drawn only when the view changes.
import { STEP_X, STEP_Y } from "./data.js";

/**
 * @typedef {CanvasRenderingContext2D} Pen
 * @typedef {[number, number, number, number]} Area Left, top, right and bottom, both ends included.
 *
 * @typedef {object} Floor
 * @property {string[]} signs The rows of a layout.
 * @property {string[]} exits Rows of hexadecimal digits, with a bit for each way out. None if the signs say it all.
 * @property {number[]} cellSize Metres from column to column, and from row to row.
 * @property {import("./data.js").Zone[]} zones
 */

/** In pixels for a cell: below this, a detail would only be noise. */
export const LEAST_FOR_DETAIL = 7;
const LEAST_FOR_TILES = 5;
const LARGEST_CELL = 160;

/** Cells round the floor, in which labels fit. */
const MARGIN_CELLS = 1.5;

/** By sign: the colour of the whole cell, and the colour and size of a tile on it. @type {Record<string, [string, string?, number?]>} */
const LOOKS = {
  "@": ["wall"], S: ["storage", "shelf", 0.82], _: ["storage"], R: ["paper", "rule", 0.7],
  P: ["station"], I: ["goods-in"], C: ["charger"],
};
const ARROW_SIGNS = "^>v<";

export class FloorPainter {
  /** @param {HTMLCanvasElement} canvas @param {Floor} floor */
  constructor(canvas, floor) {
    this.canvas = canvas;
    this.floor = floor;
    this.ground = document.createElement("canvas");
    /** The floor with one pixel for a cell. */
    this.plan = document.createElement("canvas");
    /** @type {Map<string, string>} */
    this.colours = new Map();
    /** The cell in the middle, and the zoom: 1 shows all. */
    this.view = { x: 0, y: 0, zoom: 1 };
    this.groundIsFor = "";
    this.planIsFor = "";
    /** @type {((pen: Pen) => void) | null} What lies between the floor and all that stands on it. */
    this.underlay = null;
    this.showAll();
  }

  /** @param {Floor} floor */
  setFloor(floor) {
    this.floor = floor;
    this.groundIsFor = this.planIsFor = "";
  }

  /** For when the page turns light or dark. */
  forgetColours() {
    this.colours.clear();
    this.setFloor(this.floor);
  }

  get width() {
    return this.floor.signs[0].length;
  }

  get height() {
    return this.floor.signs.length;
  }

  showAll() {
    this.view = { x: (this.width - 1) / 2, y: (this.height - 1) / 2, zoom: 1 };
  }

  /** A cell's height, in times its width. */
  get tall() {
    return this.floor.cellSize[1] / this.floor.cellSize[0];
  }

  /** Pixels for a cell's width. */
  get scale() {
    const { clientWidth, clientHeight } = this.canvas;
    const fitting = (/** @type {number} */ pixels, /** @type {number} */ cells) => pixels / Math.max(cells + 2 * MARGIN_CELLS, 1.1 * cells);
    return this.view.zoom * Math.min(fitting(clientWidth, this.width), fitting(clientHeight, this.height) / this.tall);
  }

  /** The place under a pixel. @param {number} left @param {number} top */
  placeAt(left, top) {
    return { x: this.view.x + (left - this.canvas.clientWidth / 2) / this.scale, y: this.view.y + (top - this.canvas.clientHeight / 2) / this.scale / this.tall };
  }

  /** The cells that are at least partly in view. @returns {Area} */
  get sight() {
    const [first, last] = [this.placeAt(0, 0), this.placeAt(this.canvas.clientWidth, this.canvas.clientHeight)];
    return [Math.max(0, Math.round(first.x)), Math.max(0, Math.round(first.y)), Math.min(this.width - 1, Math.round(last.x)), Math.min(this.height - 1, Math.round(last.y))];
  }

  /** The floor follows a drag by so many pixels, but stays in view. @param {number} right @param {number} down */
  pan(right, down) {
    const kept = (/** @type {number} */ place, /** @type {number} */ cells) => {
      const [middle, room] = [(cells - 1) / 2, (cells / 2 + MARGIN_CELLS) * (1 - 1 / this.view.zoom ** 2)];
      return Math.max(middle - room, Math.min(middle + room, place));
    };
    this.view.x = kept(this.view.x - right / this.scale, this.width);
    this.view.y = kept(this.view.y - down / this.scale / this.tall, this.height);
  }

  /** @param {{x: number, y: number}} place */
  bringIntoView({ x, y }) {
    const [left, top, right, bottom] = this.sight;
    if (x <= left || x >= right || y <= top || y >= bottom) this.pan((this.view.x - x) * this.scale, (this.view.y - y) * this.scale * this.tall);
  }

  /** The place under that pixel stays there. @param {number} factor @param {number} left @param {number} top */
  zoom(factor, left, top) {
    const before = this.placeAt(left, top);
    this.view.zoom = Math.max(1, this.view.zoom * Math.min(factor, LARGEST_CELL / this.scale));
    const after = this.placeAt(left, top);
    this.pan((after.x - before.x) * this.scale, (after.y - before.y) * this.scale * this.tall);
  }

  /** @param {string} name A variable of the style sheet. */
  colour(name) {
    if (!this.colours.has(name)) this.colours.set(name, getComputedStyle(this.canvas).getPropertyValue(`--${name}`));
    return this.colours.get(name) ?? "";
  }

  /** A pen that draws in cells. @param {HTMLCanvasElement} canvas */
  penFor(canvas) {
    const pen = /** @type {Pen} */ (canvas.getContext("2d"));
    const pixels = this.scale * devicePixelRatio;
    pen.resetTransform();
    pen.clearRect(0, 0, canvas.width, canvas.height);
    pen.setTransform(pixels, 0, 0, pixels * this.tall, canvas.width / 2 - this.view.x * pixels, canvas.height / 2 - this.view.y * pixels * this.tall);
    return pen;
  }

  /** @param {Pen} pen @param {number[][]} cells @param {string} colour @param {number} size */
  tiles(pen, cells, colour, size) {
    pen.fillStyle = this.colour(colour);
    for (const [x, y] of cells) pen.fillRect(x - size / 2, y - size / 2, size, size);
  }

  /** @param {Pen} pen @param {string} colour @param {number} pixels */
  stroke(pen, colour, pixels) {
    pen.strokeStyle = this.colour(colour);
    pen.lineWidth = pixels / this.scale;
    pen.stroke();
  }

  /** Each is centred on its place, in a size that does not follow the zoom. @param {Pen} pen @param {[string, number, number][]} labels @param {number} down In pixels. */
  drawLabels(pen, labels, down) {
    const cells = pen.getTransform();
    pen.resetTransform();
    Object.assign(pen, { font: `${12 * devicePixelRatio}px system-ui, sans-serif`, textAlign: "center", textBaseline: "middle", lineJoin: "round" });
    Object.assign(pen, { fillStyle: this.colour("ink"), strokeStyle: this.colour("paper"), lineWidth: 3 * devicePixelRatio });
    for (const [text, x, y] of labels) {
      const [left, top] = [cells.a * x + cells.e, cells.d * y + cells.f + down * devicePixelRatio];
      if (left < -100 || top < -20 || left > this.canvas.width + 100 || top > this.canvas.height + 20) continue;
      pen.strokeText(text, left, top);
      pen.fillText(text, left, top);
    }
    pen.setTransform(cells);
  }

  /** Shaded and crossed out. @param {Pen} pen @param {{name: string, box: Area}[]} closures */
  drawClosures(pen, closures) {
    pen.beginPath();
    for (const { box: [left, top, right, bottom] } of closures) {
      pen.rect(left - 0.5, top - 0.5, right - left + 1, bottom - top + 1);
      for (const [from, to] of [[top - 0.5, bottom + 0.5], [bottom + 0.5, top - 0.5]]) {
        pen.moveTo(left - 0.5, from);
        pen.lineTo(right + 0.5, to);
      }
    }
    this.stroke(pen, "ink", 1.5);
    pen.globalAlpha = 0.3;
    pen.fillStyle = this.colour("ink");
    pen.fill();
    pen.globalAlpha = 1;
    this.drawLabels(pen, closures.map(({ name, box }) => [name, (box[0] + box[2]) / 2, box[1] - 0.5]), -8);
  }

  /** @param {Pen} pen @param {{x: number, y: number}} place @param {string} colour */
  drawRing(pen, { x, y }, colour) {
    pen.beginPath();
    pen.arc(x, y, Math.max(0.8, 7 / this.scale), 0, 2 * Math.PI);
    this.stroke(pen, colour, 2);
  }

  /** @param {boolean} withTiles Whether a cell has the colour of its tile, as that is too small to draw. */
  drawPlan(withTiles) {
    [this.plan.width, this.plan.height] = [this.width, this.height];
    const pen = /** @type {Pen} */ (this.plan.getContext("2d", { willReadFrequently: true }));
    // Only the browser knows what a colour of the style sheet comes to, so each is drawn once and read back.
    const pixelOf = (/** @type {string} */ colour) => {
      pen.fillStyle = this.colour(colour);
      pen.fillRect(0, 0, 1, 1);
      return new Uint32Array(pen.getImageData(0, 0, 1, 1).data.buffer)[0];
    };
    const bySign = new Uint32Array(128).fill(pixelOf("paper"));
    for (const [sign, [ground, tile]] of Object.entries(LOOKS)) bySign[sign.charCodeAt(0)] = pixelOf((withTiles && tile) || ground);
    const image = new ImageData(this.width, this.height);
    const pixels = new Uint32Array(image.data.buffer);
    this.floor.signs.forEach((row, y) => {
      for (let x = 0; x < row.length; x++) pixels[y * row.length + x] = bySign[row.charCodeAt(x)];
    });
    pen.putImageData(image, 0, 0);
  }

  /** The tiles in sight, and an arrow for each lane or edge that goes one way only. @param {Pen} pen */
  drawCells(pen) {
    const { exits, signs } = this.floor;
    const [left, top, right, bottom] = this.sight;
    const isOpen = (/** @type {number} */ x, /** @type {number} */ y, /** @type {number} */ way) => (parseInt(exits[y][x], 16) >> way) & 1;
    const arrow = (/** @type {number} */ x, /** @type {number} */ y, /** @type {number} */ dx, /** @type {number} */ dy) => {
      pen.moveTo(x - 0.1 * dx - 0.17 * dy, y - 0.1 * dy - 0.17 * dx);
      pen.lineTo(x + 0.1 * dx, y + 0.1 * dy);
      pen.lineTo(x - 0.1 * dx + 0.17 * dy, y - 0.1 * dy + 0.17 * dx);
    };
    const hasArrows = this.scale >= LEAST_FOR_DETAIL;
    pen.beginPath();
    for (let y = top, colour = ""; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const [, tile, size = 1] = LOOKS[signs[y][x]] ?? [];
        if (tile && tile !== colour) pen.fillStyle = this.colour((colour = tile));
        if (tile) pen.fillRect(x - size / 2, y - size / 2, size, size);
        for (let way = 0; hasArrows && way < 4; way++) {
          const [dx, dy] = [STEP_X[way], STEP_Y[way]];
          if (signs[y][x] === ARROW_SIGNS[way]) arrow(x, y, dx, dy);
          const hasEdge = exits.length > 0 && isOpen(x, y, way) && (signs[y + dy]?.[x + dx] ?? "@") !== "@";
          if (hasEdge && !isOpen(x + dx, y + dy, (way + 2) % 4)) arrow(x + dx / 2, y + dy / 2, dx, dy);
        }
      }
    }
    this.stroke(pen, "second", 1.2);
  }

  /** @param {Pen} pen */
  drawZones(pen) {
    const { zones } = this.floor;
    pen.globalAlpha = 0.3;
    pen.fillStyle = this.colour("zone");
    for (const { box: [left, top, right, bottom] } of zones) pen.fillRect(left - 0.5, top - 0.5, right - left + 1, bottom - top + 1);
    pen.globalAlpha = 1;
    if (this.scale < LEAST_FOR_DETAIL) return;
    this.drawLabels(pen, zones.map(({ name, max_speed: speed, box }) => [`${name && `${name}: `}${speed} m/s`, (box[0] + box[2]) / 2, box[1] - 0.5]), 9);
  }

  drawGround() {
    const hasTiles = this.scale >= LEAST_FOR_TILES;
    if (this.planIsFor !== String(hasTiles)) this.drawPlan(!hasTiles);
    this.planIsFor = String(hasTiles);
    [this.ground.width, this.ground.height] = [this.canvas.width, this.canvas.height];
    const pen = this.penFor(this.ground);
    pen.imageSmoothingEnabled = false;
    pen.drawImage(this.plan, -0.5, -0.5);
    this.underlay?.(pen);
    if (hasTiles) this.drawCells(pen);
    this.drawZones(pen);
  }

  /** Draws the floor. Returns a pen for all else, or null if the canvas has no size. */
  beginFrame() {
    const { canvas } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
    if (width === 0 || height === 0) return null;
    if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
    // With all in view, a swipe scrolls the page.
    canvas.style.touchAction = this.view.zoom > 1 ? "none" : "pan-y";
    const view = JSON.stringify([this.view, width, height]);
    if (this.groundIsFor !== view) this.drawGround();
    this.groundIsFor = view;
    const pen = this.penFor(canvas);
    const cells = pen.getTransform();
    pen.resetTransform();
    pen.drawImage(this.ground, 0, 0);
    pen.setTransform(cells);
    return pen;
  }
}
