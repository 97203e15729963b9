// Where robots and shelves are at any moment: a binary search and a formula.
import { ATTACH, CHARGE, DETACH, HALT, MOVE, TURN, VISIT, levelAt } from "./data.js";

/**
 * @typedef {import("./data.js").Track} Track
 * @typedef {"driving" | "turning" | "waiting" | "working" | "halted" | "idle" | "charging"} Activity
 *
 * @typedef {object} Moment
 * @property {number} x
 * @property {number} y
 * @property {number} quarters Turned clockwise from north.
 * @property {Activity} activity
 * @property {number} shelf
 * @property {number | null} level A share of the capacity.
 * @property {number} index Of the action under way, or else the next.
 */

/** A trace does not say who has a task. A robot that stands this many seconds on a parking cell is taken to have none. */
const LONG_REST = 60;

/** Metres driven. @param {import("./data.js").Profile} profile @param {number} seconds */
function distanceAfter({ isBezier, duration, numbers }, seconds) {
  if (isBezier) {
    const share = Math.min(1, seconds / duration);
    const points = numbers.slice();
    for (let count = points.length - 1; count > 0; count--) {
      for (let at = 0; at < count; at++) points[at] += share * (points[at + 1] - points[at]);
    }
    return points[0];
  }
  let distance = 0;
  for (let at = 0, speed = 0; at < numbers.length && seconds > 0; seconds -= numbers[at], at += 2) {
    const time = Math.min(seconds, numbers[at]);
    distance += speed * time + (numbers[at + 1] * time * time) / 2;
    speed += numbers[at + 1] * time;
  }
  return distance;
}

/** The first place whose value is greater. @param {ArrayLike<number>} sorted @param {number} value */
export function firstAfter(sorted, value) {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (sorted[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** @param {number} kind */
export const isGoal = (kind) => kind >= VISIT && kind <= DETACH;

export class Motion {
  /** @param {import("./data.js").Replay} replay */
  constructor({ scene, profiles, tracks, waits }) {
    this.scene = scene;
    this.profiles = profiles;
    this.tracks = tracks;
    this.waits = waits;
    this.width = scene.map[0].length;
    this.parking = new Set(scene.parking.map(([x, y]) => y * this.width + x));
    /** @type {Map<number, {time: number, cell: import("./data.js").Cell | null}[]>} */
    const changes = new Map();
    for (const { kind, start, end, detail, shelf, x, y } of tracks) {
      for (let index = 0; index < kind.length; index++) {
        if (kind[index] !== ATTACH && kind[index] !== DETACH) continue;
        const lifts = kind[index] === ATTACH;
        const id = lifts ? detail[index] : shelf[index];
        if (!changes.has(id)) changes.set(id, []);
        changes.get(id)?.push(lifts ? { time: start[index], cell: null } : { time: end[index], cell: [x[index], y[index]] });
      }
    }
    this.stillShelves = scene.shelves.flatMap((cell, id) => (cell && !changes.has(id) ? [cell] : []));
    this.movedShelves = [...changes].map(([id, list]) => {
      list.sort((a, b) => a.time - b.time);
      return { times: list.map(({ time }) => time), cells: [scene.shelves[id], ...list.map(({ cell }) => cell)] };
    });
  }

  /** Of the shelves that move at some time, those that stand now. @param {number} time */
  standingShelves(time) {
    return this.movedShelves.map(({ times, cells }) => cells[firstAfter(times, time)]).filter((cell) => !!cell);
  }

  /** Whether the robot has nothing to do before this action. @param {Track} track @param {number} index */
  isResting(track, index) {
    const rest = track.start[index] - (index > 0 ? track.end[index - 1] : track.since);
    return track.shelf[index] < 0 && rest > LONG_REST && this.parking.has(track.y[index] * this.width + track.x[index]);
  }

  /** @param {number} robot @param {number} time @returns {Moment} */
  robotAt(robot, time) {
    const track = this.tracks[robot];
    const [{ battery }, cellSize] = [this.scene.robots[robot], this.scene.cell_size];
    const index = firstAfter(track.end, time);
    const level = battery && levelAt(battery, track, index, time) / battery.capacity;
    /** @type {Moment} */
    const moment = { x: track.x[index], y: track.y[index], quarters: track.heading[index], activity: "waiting", shelf: track.shelf[index], level, index };
    const kind = track.kind[index];
    const elapsed = time - track.start[index];
    if (elapsed < 0) {
      if (this.isResting(track, index)) moment.activity = "idle";
      if (level === 0) moment.activity = "halted";
    } else if (kind === MOVE) {
      const cells = distanceAfter(this.profiles[track.detail[index]], elapsed) / cellSize[track.x[index + 1] === moment.x ? 1 : 0];
      moment.x += cells * Math.sign(track.x[index + 1] - moment.x);
      moment.y += cells * Math.sign(track.y[index + 1] - moment.y);
      moment.activity = "driving";
    } else if (kind === TURN) {
      const quarters = (track.detail[index] - moment.quarters + 4) % 4;
      moment.quarters += ((quarters === 3 ? -1 : quarters) * elapsed) / (track.end[index] - track.start[index]);
      moment.activity = "turning";
    } else {
      moment.activity = kind === HALT ? "halted" : kind === CHARGE ? "charging" : "working";
      if (kind === ATTACH) moment.shelf = track.detail[index];
    }
    return moment;
  }

  /** Why the robot stands still then, as the run recorded it; null if it did not. @param {number} robot @param {number} time */
  waitAt(robot, time) {
    const { start, end, reason, behind } = this.waits[robot];
    const index = firstAfter(start, time) - 1;
    return index >= 0 && time <= end[index] ? { words: this.scene.reasons[reason[index]], behind: behind[index] } : null;
  }

  /** The index of the first goal from this action on; -1 if there is none. @param {number} robot @param {number} index */
  nextGoal(robot, index) {
    const { kind } = this.tracks[robot];
    while (index < kind.length && !isGoal(kind[index])) index++;
    return index < kind.length ? index : -1;
  }

  /** Seconds that robots with work stood still, by cell number. @param {number} from @param {number} to */
  waiting(from, to) {
    /** @type {Map<number, number>} */
    const seconds = new Map();
    for (const track of this.tracks) {
      for (let since = Math.max(from, this.scene.from), index = firstAfter(track.end, since); since < to; since = track.end[index++]) {
        const waited = Math.min(track.start[index], to) - since;
        const cell = track.y[index] * this.width + track.x[index];
        if (waited > 0.01 && !this.isResting(track, index)) seconds.set(cell, (seconds.get(cell) ?? 0) + waited);
      }
    }
    return seconds;
  }
}
