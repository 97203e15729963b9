// Draws the floor and its robots. What never moves is drawn only when the view changes.
import { MOVE, STEP_X, STEP_Y } from "./data.js";
import { isGoal } from "./motion.js";

/**
 * @typedef {import("./motion.js").Moment} Seen
 * @typedef {{routes: boolean, goals: boolean, numbers: boolean, heat: boolean}} Layers
 * @typedef {CanvasRenderingContext2D} Pen
 */

const ACTIVITIES = ["driving", "turning", "waiting", "working", "halted", "idle", "charging"];
const ROUTE_SECONDS = 20;
const HEAT_SECONDS = 120;

// In pixels for a cell: below these, a detail would only be noise.
const LEAST_FOR_DETAIL = 7;
const LEAST_FOR_NUMBERS = 10;
const SMALLEST_ROBOT = 4.5;
const LARGEST_CELL = 160;

/** Colour tells what a robot does, so its kind is told by shape: a disc, a diamond, a square or a hexagon. */
const OUTLINES = [null, { corners: 4, radius: 0.56, turn: 0 }, { corners: 4, radius: 0.58, turn: 0.5 }, { corners: 6, radius: 0.5, turn: 0.5 }];

/** @param {Pen} pen @param {number} kind @param {number} x @param {number} y @param {number} size */
function traceRobot(pen, kind, x, y, size) {
  const outline = OUTLINES[kind % OUTLINES.length];
  if (outline === null) {
    pen.moveTo(x + 0.47 * size, y);
    pen.arc(x, y, 0.47 * size, 0, 2 * Math.PI);
    return;
  }
  for (let corner = 0; corner < outline.corners; corner++) {
    const angle = (2 * Math.PI * (corner + outline.turn)) / outline.corners;
    pen[corner === 0 ? "moveTo" : "lineTo"](x + outline.radius * size * Math.cos(angle), y + outline.radius * size * Math.sin(angle));
  }
}

export class Painter {
  /** @param {HTMLCanvasElement} canvas @param {import("./motion.js").Motion} motion */
  constructor(canvas, motion) {
    this.canvas = canvas;
    this.motion = motion;
    this.scene = motion.scene;
    this.ground = document.createElement("canvas");
    /** The floor with one pixel for a cell. */
    this.plan = document.createElement("canvas");
    /** @type {Map<string, string>} */
    this.colours = new Map();
    /** The cell in the middle, and the zoom: 1 shows all. */
    this.view = { x: 0, y: 0, zoom: 1 };
    this.groundIsFor = "";
    this.showAll();
  }

  showAll() {
    this.view = { x: (this.motion.width - 1) / 2, y: (this.scene.map.length - 1) / 2, zoom: 1 };
  }

  /** A cell's height, in times its width. */
  get tall() {
    return this.scene.cell_size[1] / this.scene.cell_size[0];
  }

  /** Pixels for a cell's width. */
  get scale() {
    const { clientWidth, clientHeight } = this.canvas;
    return this.view.zoom * Math.min(clientWidth / (this.motion.width + 1), clientHeight / (this.scene.map.length + 1) / this.tall);
  }

  /** The place under a pixel. @param {number} left @param {number} top */
  placeAt(left, top) {
    return { x: this.view.x + (left - this.canvas.clientWidth / 2) / this.scale, y: this.view.y + (top - this.canvas.clientHeight / 2) / this.scale / this.tall };
  }

  /** The floor follows a drag by so many pixels. @param {number} right @param {number} down */
  pan(right, down) {
    this.view.x = Math.max(0, Math.min(this.motion.width - 1, this.view.x - right / this.scale));
    this.view.y = Math.max(0, Math.min(this.scene.map.length - 1, this.view.y - down / this.scale / this.tall));
  }

  /** The place under that pixel stays there. @param {number} factor @param {number} left @param {number} top */
  zoom(factor, left, top) {
    const before = this.placeAt(left, top);
    this.view.zoom = Math.max(1, this.view.zoom * Math.min(factor, LARGEST_CELL / this.scale));
    const after = this.placeAt(left, top);
    this.pan((after.x - before.x) * this.scale, (after.y - before.y) * this.scale * this.tall);
  }

  /** For when the page turns light or dark. */
  forgetColours() {
    this.colours.clear();
    this.groundIsFor = "";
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

  drawPlan() {
    const { map, storage } = this.scene;
    [this.plan.width, this.plan.height] = [this.motion.width, map.length];
    const pen = /** @type {Pen} */ (this.plan.getContext("2d"));
    pen.fillStyle = this.colour("paper");
    pen.fillRect(0, 0, this.plan.width, this.plan.height);
    pen.fillStyle = this.colour("wall");
    map.forEach((row, y) => [...row.matchAll(/[^.]+/g)].forEach((wall) => pen.fillRect(wall.index, y, wall[0].length, 1)));
    pen.translate(0.5, 0.5);
    this.tiles(pen, storage, "storage", 1);
  }

  /** An arrow on each edge in sight that can be crossed one way only. @param {Pen} pen */
  drawOneWayEdges(pen) {
    const { exits, map } = this.scene;
    const [first, last] = [this.placeAt(0, 0), this.placeAt(this.canvas.clientWidth, this.canvas.clientHeight)];
    const isOpen = (/** @type {number} */ x, /** @type {number} */ y, /** @type {number} */ way) => (parseInt(exits[y][x], 16) >> way) & 1;
    pen.beginPath();
    for (let y = Math.max(0, Math.floor(first.y)); y < Math.min(exits.length, last.y + 1); y++) {
      for (let x = Math.max(0, Math.floor(first.x)); x < Math.min(exits[y].length, last.x + 1); x++) {
        STEP_X.forEach((dx, way) => {
          const dy = STEP_Y[way];
          if (!isOpen(x, y, way) || map[y + dy]?.[x + dx] !== "." || isOpen(x + dx, y + dy, (way + 2) % 4)) return;
          pen.moveTo(x + 0.4 * dx - 0.15 * dy, y + 0.4 * dy - 0.15 * dx);
          pen.lineTo(x + 0.58 * dx, y + 0.58 * dy);
          pen.lineTo(x + 0.4 * dx + 0.15 * dy, y + 0.4 * dy + 0.15 * dx);
        });
      }
    }
    this.stroke(pen, "wall", 1.2);
  }

  /** @param {Pen} pen */
  drawZones(pen) {
    const { zones } = this.scene;
    pen.globalAlpha = 0.3;
    pen.fillStyle = this.colour("zone");
    for (const { box: [left, top, right, bottom] } of zones) pen.fillRect(left - 0.5, top - 0.5, right - left + 1, bottom - top + 1);
    pen.globalAlpha = 1;
    if (this.scale < LEAST_FOR_DETAIL) return;
    this.drawLabels(pen, zones.map(({ name, max_speed: speed, box }) => [`${name && `${name}: `}${speed} m/s`, (box[0] + box[2]) / 2, box[1] + 0.9]));
  }

  drawGround() {
    if (this.groundIsFor === "") this.drawPlan();
    [this.ground.width, this.ground.height] = [this.canvas.width, this.canvas.height];
    const pen = this.penFor(this.ground);
    const { parking, chargers, stations } = this.scene;
    pen.imageSmoothingEnabled = false;
    pen.drawImage(this.plan, -0.5, -0.5);
    this.drawZones(pen);
    if (this.scale >= LEAST_FOR_DETAIL) this.drawOneWayEdges(pen);
    this.tiles(pen, this.motion.stillShelves, "shelf", 0.82);
    this.tiles(pen, parking, "shade", 0.7);
    pen.globalAlpha = 0.45;
    this.tiles(pen, chargers, "charging", 1);
    for (const { at, replenishes } of stations) this.tiles(pen, [at], replenishes ? "replenishing" : "working", 1);
  }

  /** @param {Pen} pen @param {string} colour @param {number} pixels */
  stroke(pen, colour, pixels) {
    pen.strokeStyle = this.colour(colour);
    pen.lineWidth = pixels / this.scale;
    pen.stroke();
  }

  /** Above each place, in a size that does not follow the zoom. @param {Pen} pen @param {[string, number, number][]} labels */
  drawLabels(pen, labels) {
    const cells = pen.getTransform();
    pen.resetTransform();
    pen.font = `${12 * devicePixelRatio}px system-ui, sans-serif`;
    pen.textAlign = "center";
    pen.fillStyle = this.colour("ink");
    for (const [text, x, y] of labels) {
      const [left, top] = [cells.a * x + cells.e, cells.d * (y - 0.65) + cells.f];
      if (left > -100 && top > 0 && left < this.canvas.width + 100 && top < this.canvas.height + 20) pen.fillText(text, left, top);
    }
    pen.setTransform(cells);
  }

  /** @param {Pen} pen @param {number} time */
  drawHeat(pen, time) {
    for (const [cell, seconds] of this.motion.waiting(time - HEAT_SECONDS, time)) {
      pen.globalAlpha = 0.85 * (1 - Math.exp((-8 * seconds) / HEAT_SECONDS));
      this.tiles(pen, [[cell % this.motion.width, Math.floor(cell / this.motion.width)]], "heat", 1);
    }
    pen.globalAlpha = 1;
  }

  /** @param {Pen} pen @param {number} time @param {Seen[]} robots @param {number[]} routed @param {number[]} aimed */
  drawWays(pen, time, robots, routed, aimed) {
    pen.globalAlpha = 0.6;
    pen.beginPath();
    for (const robot of routed) {
      const { kind, start, x, y } = this.motion.tracks[robot];
      pen.moveTo(robots[robot].x, robots[robot].y);
      for (let index = robots[robot].index; start[index] < time + ROUTE_SECONDS && !isGoal(kind[index]); index++) {
        if (kind[index] === MOVE) pen.lineTo(x[index + 1], y[index + 1]);
      }
    }
    this.stroke(pen, "driving", Math.max(1, this.scale / 8));
    pen.beginPath();
    for (const robot of aimed) {
      const goal = this.motion.nextGoal(robot, robots[robot].index);
      if (goal < 0) continue;
      pen.moveTo(robots[robot].x, robots[robot].y);
      pen.lineTo(this.motion.tracks[robot].x[goal], this.motion.tracks[robot].y[goal]);
    }
    this.stroke(pen, "working", 1);
    pen.globalAlpha = 1;
  }

  /** @param {Pen} pen @param {Seen[]} robots */
  drawRobots(pen, robots) {
    const size = Math.max(0.9 * Math.min(1, this.tall), SMALLEST_ROBOT / this.scale);
    this.tiles(pen, robots.filter(({ shelf }) => shelf >= 0).map(({ x, y }) => [x, y]), "carried", 1.08 * size);
    for (const activity of ACTIVITIES) {
      pen.beginPath();
      robots.forEach((seen, robot) => seen.activity === activity && traceRobot(pen, this.scene.robots[robot].kind, seen.x, seen.y, size));
      pen.fillStyle = this.colour(activity);
      pen.fill();
    }
    if (this.scale < LEAST_FOR_DETAIL) return;
    pen.beginPath();
    for (const { x, y, quarters, activity } of robots) {
      const [dx, dy] = [Math.sin((quarters * Math.PI) / 2), -Math.cos((quarters * Math.PI) / 2)];
      // A halted robot has a bar in place of its arrow, so that no colour has to tell it.
      const tip = activity === "halted" ? -0.08 : 0.22;
      pen.moveTo(x - 0.08 * dx + 0.22 * dy, y - 0.08 * dy - 0.22 * dx);
      pen.lineTo(x + tip * dx, y + tip * dy);
      pen.lineTo(x - 0.08 * dx - 0.22 * dy, y - 0.08 * dy + 0.22 * dx);
    }
    this.stroke(pen, "paper", Math.max(1, this.scale / 10));
    pen.fillStyle = this.colour("ink");
    for (const { x, y, level } of robots) if (level !== null) pen.fillRect(x - 0.45, y + 0.5, 0.9 * level, 0.1);
  }

  /** Shaded and crossed out. @param {Pen} pen @param {number} time */
  drawClosures(pen, time) {
    pen.beginPath();
    for (const { start, end, box: [left, top, right, bottom] } of this.scene.closures) {
      if (time < start || time >= end) continue;
      pen.rect(left - 0.5, top - 0.5, right - left + 1, bottom - top + 1);
      for (const [from, to] of [[top - 0.5, bottom + 0.5], [bottom + 0.5, top - 0.5]]) {
        pen.moveTo(left - 0.5, from);
        pen.lineTo(right + 0.5, to);
      }
    }
    this.stroke(pen, "ink", 1.5);
    pen.globalAlpha = 0.2;
    pen.fillStyle = this.colour("ink");
    pen.fill();
    pen.globalAlpha = 1;
  }

  /** @param {number} time @param {Layers} layers @param {number[]} marked The first is the chosen robot. */
  draw(time, layers, marked) {
    const { canvas, motion } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
    if (width === 0 || height === 0) return;
    if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
    const view = JSON.stringify([this.view, width, height]);
    if (this.groundIsFor !== view) this.drawGround();
    this.groundIsFor = view;

    const pen = this.penFor(canvas);
    const cells = pen.getTransform();
    pen.resetTransform();
    pen.drawImage(this.ground, 0, 0);
    pen.setTransform(cells);
    const robots = motion.tracks.map((_, robot) => motion.robotAt(robot, time));
    const [all, chosen] = [robots.map((_, robot) => robot), marked.slice(0, 1)];
    this.tiles(pen, motion.standingShelves(time), "shelf", 0.82);
    if (layers.heat) this.drawHeat(pen, time);
    this.drawWays(pen, time, robots, layers.routes ? all : chosen, layers.goals ? all : chosen);
    pen.scale(1, 1 / this.tall); // Robots stay round on cells that are not square.
    this.drawRobots(pen, robots.map((seen) => ({ ...seen, y: seen.y * this.tall })));
    pen.setTransform(cells);
    this.drawClosures(pen, time);
    marked.forEach((robot, place) => {
      pen.beginPath();
      pen.arc(robots[robot].x, robots[robot].y, Math.max(0.8, 7 / this.scale), 0, 2 * Math.PI);
      this.stroke(pen, place === 0 ? "ink" : "alert", 2);
    });
    const numbered = layers.numbers && this.scale >= LEAST_FOR_NUMBERS ? all : marked;
    this.drawLabels(pen, numbered.map((robot) => [String(robot), robots[robot].x, robots[robot].y - (marked.includes(robot) ? 0.3 : 0)]));
    if (this.scale >= LEAST_FOR_DETAIL) this.drawLabels(pen, this.scene.stations.filter(({ name }) => !name.startsWith("[")).map(({ name, at }) => [name, at[0], at[1]]));
  }
}
