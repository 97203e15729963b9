// Draws the robots of a replay on their floor.
import { MOVE } from "./data.js";
import { FloorPainter, LEAST_FOR_DETAIL } from "./floor.js";
import { isGoal } from "./motion.js";

/**
 * @typedef {import("./motion.js").Moment} Seen
 * @typedef {{routes: boolean, goals: boolean, numbers: boolean, heat: boolean}} Layers
 * @typedef {CanvasRenderingContext2D} Pen
 */

const ACTIVITIES = ["driving", "turning", "waiting", "working", "halted", "idle", "charging"];
const ROUTE_SECONDS = 20;
const HEAT_SECONDS = 120;

// In pixels for a cell.
const LEAST_FOR_NUMBERS = 10;
const SMALLEST_ROBOT = 4.5;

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

/** With the shelves that never move. @param {import("./motion.js").Motion} motion @returns {import("./floor.js").Floor} */
function floorOf({ scene, stillShelves }) {
  const signs = scene.map.map((row) => [...row.replace(/[^.]/g, "@")]);
  for (const [sign, cells] of Object.entries({ _: scene.storage, S: stillShelves, R: scene.parking, C: scene.chargers })) {
    for (const [x, y] of cells) signs[y][x] = sign;
  }
  for (const { at: [x, y], replenishes } of scene.stations) signs[y][x] = replenishes ? "I" : "P";
  return { signs: signs.map((row) => row.join("")), exits: scene.exits, cellSize: scene.cell_size, zones: scene.zones };
}

export class Painter extends FloorPainter {
  /** @param {HTMLCanvasElement} canvas @param {import("./motion.js").Motion} motion */
  constructor(canvas, motion) {
    super(canvas, floorOf(motion));
    this.motion = motion;
    this.scene = motion.scene;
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

  /**
   * @param {number} time @param {Layers} layers
   * @param {number[]} marked Robots. The first is the chosen one.
   * @param {import("./data.js").Station | undefined} station One to mark.
   */
  draw(time, layers, marked, station) {
    const { motion, scene } = this;
    const pen = this.beginFrame();
    if (!pen) return;
    const cells = pen.getTransform();
    const robots = motion.tracks.map((_, robot) => motion.robotAt(robot, time));
    const [all, chosen] = [robots.map((_, robot) => robot), marked.slice(0, 1)];
    this.tiles(pen, motion.standingShelves(time), "shelf", 0.82);
    if (layers.heat) this.drawHeat(pen, time);
    this.drawWays(pen, time, robots, layers.routes ? all : chosen, layers.goals ? all : chosen);
    pen.scale(1, 1 / this.tall); // Robots stay round on cells that are not square.
    this.drawRobots(pen, robots.map((seen) => ({ ...seen, y: seen.y * this.tall })));
    pen.setTransform(cells);
    this.drawClosures(pen, scene.closures.filter(({ start, end }) => start <= time && time < end).map(({ name, box, is_station }) => ({ name: is_station ? "" : name, box })));
    marked.forEach((robot, place) => this.drawRing(pen, robots[robot], place === 0 ? "ink" : "alert"));
    if (station) this.drawRing(pen, { x: station.at[0], y: station.at[1] }, "alert");
    // Numbers stand above and names below, so that a robot at a station shows both.
    const numbered = layers.numbers && this.scale >= LEAST_FOR_NUMBERS ? all : marked;
    this.drawLabels(pen, numbered.map((robot) => [String(robot), robots[robot].x, robots[robot].y - (marked.includes(robot) ? 0.8 : 0.5)]), -8);
    const named = scene.stations.filter((each) => each === station || (this.scale >= LEAST_FOR_DETAIL && !each.name.startsWith("[")));
    this.drawLabels(pen, named.map(({ name, at }) => [name, at[0], at[1] + 0.5]), 10);
  }
}
