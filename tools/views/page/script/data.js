// Unpacks the replay that replay_data.cpp has put into the page.

/** Kinds of action, by their numbers in `ActionKind`. */
export const [MOVE, TURN, HALT, VISIT, ATTACH, SERVE, DETACH, , CHARGE] = [0, 1, 2, 3, 4, 5, 6, 7, 8];

/** Cells across and down for each heading: north, east, south, west. */
export const STEP_X = [0, 1, 0, -1];
export const STEP_Y = [-1, 0, 1, 0];

/**
 * @typedef {[number, number]} Cell
 * @typedef {{at: Cell, name: string, replenishes: boolean}} Station
 * @typedef {{start: number, end: number, is_station: boolean, name: string, box: [number, number, number, number]}} Closure
 * @typedef {{capacity: number, standing: number, driving: number, loaded: number, charging: number}} Battery
 * @typedef {{at: Cell, heading: number, shelf: number, level: number, since: number, actions: number, kind: number, battery: Battery | null}} Start
 * @typedef {{name: string, max_speed: number, box: [number, number, number, number]}} Zone
 *
 * @typedef {object} Scene Times are seconds, and places cells.
 * @property {number} from
 * @property {number} to
 * @property {number | null} clock The time of day at time 0.
 * @property {number[][]} shifts From each time on, the seconds by which summer time has put the clock forward.
 * @property {number[]} cell_size Metres from column to column, and from row to row.
 * @property {string[]} map
 * @property {string[]} exits
 * @property {Cell[]} storage
 * @property {Cell[]} parking
 * @property {Cell[]} chargers
 * @property {(Cell | null)[]} shelves Where each stands at `from`.
 * @property {Station[]} stations
 * @property {Closure[]} closures
 * @property {Zone[]} zones
 * @property {string[]} kinds Their names; none if the fleet has no kinds.
 * @property {Start[]} robots
 * @property {string[]} reasons For waits, in the words that follow "waiting".
 *
 * @typedef {{isBezier: boolean, duration: number, numbers: number[]}} Profile Phases are pairs of seconds and acceleration.
 *
 * @typedef {object} Track One robot's actions, and its state before each. A last one that never starts holds its final state.
 * @property {Uint8Array} kind
 * @property {Float64Array} start
 * @property {Float64Array} end
 * @property {Int32Array} detail A move's profile, the heading after a turn, or the shelf that is lifted.
 * @property {Int32Array} x
 * @property {Int32Array} y
 * @property {Uint8Array} heading
 * @property {Int32Array} shelf -1 for none.
 * @property {Float64Array} level In Wh, when the action before ended.
 * @property {number} since When the action before the first ended.
 *
 * @typedef {object} Waits One robot's. There are none if the run did not record them.
 * @property {Float64Array} start
 * @property {Float64Array} end
 * @property {Int32Array} reason A place in the scene's `reasons`.
 * @property {Int32Array} behind The robot that it waits for; -1 for none.
 *
 * @typedef {{scene: Scene, profiles: Profile[], tracks: Track[], waits: Waits[]}} Replay
 */

const TICKS_A_SECOND = 1e3;
const PROFILE_SCALE = 1e6;

class NumberReader {
  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
    this.at = 0;
  }

  /** Seven bits to a byte, the lowest first. The lowest of all is the sign. */
  next() {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * weight;
      if (!(byte & 128)) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
    }
  }

  text() {
    const length = this.next();
    return new TextDecoder().decode(this.bytes.subarray(this.at, (this.at += length)));
  }
}

/**
 * The battery's level at a time in or before an action.
 * @param {Battery} battery @param {Track} track @param {number} index @param {number} time
 */
export function levelAt(battery, track, index, time) {
  const kind = track.kind[index];
  const moving = track.shelf[index] < 0 ? battery.driving : battery.loaded;
  const watts = kind === CHARGE ? -battery.charging : kind === MOVE || kind === TURN ? moving : battery.standing;
  const rest = Math.min(time, track.start[index]) - (index > 0 ? track.end[index - 1] : track.since);
  const joules = battery.standing * rest + watts * Math.max(0, time - track.start[index]);
  return Math.max(0, Math.min(battery.capacity, track.level[index] - joules / 3600));
}

/** @param {NumberReader} reader @param {Start} first @returns {Track} */
function readTrack(reader, first) {
  const { battery } = first;
  const size = first.actions + 1;
  const track = {
    kind: new Uint8Array(size).fill(HALT), start: new Float64Array(size).fill(Infinity), end: new Float64Array(size).fill(Infinity),
    detail: new Int32Array(size), x: new Int32Array(size), y: new Int32Array(size), heading: new Uint8Array(size),
    shelf: new Int32Array(size), level: new Float64Array(size), since: first.since,
  };
  let [x, y] = first.at;
  let { heading, shelf, level } = first;
  for (let index = 0, ticks = 0; ; index++) {
    track.x[index] = x;
    track.y[index] = y;
    track.heading[index] = heading;
    track.shelf[index] = shelf;
    track.level[index] = level;
    if (index === first.actions) return track;
    const kind = (track.kind[index] = reader.next());
    track.start[index] = (ticks += reader.next()) / TICKS_A_SECOND;
    track.end[index] = (ticks += reader.next()) / TICKS_A_SECOND;
    if (kind === MOVE || kind === TURN || kind === ATTACH) track.detail[index] = reader.next();
    if (kind === MOVE) {
      x += reader.next();
      y += reader.next();
    }
    if (battery) level = levelAt(battery, track, index, track.end[index]);
    if (kind === TURN) heading = track.detail[index];
    if (kind === ATTACH || kind === DETACH) shelf = kind === ATTACH ? track.detail[index] : -1;
  }
}

/** @param {NumberReader} reader @returns {Waits} */
function readWaits(reader) {
  const size = reader.next();
  const waits = { start: new Float64Array(size), end: new Float64Array(size), reason: new Int32Array(size), behind: new Int32Array(size) };
  for (let index = 0, ticks = 0; index < size; index++) {
    waits.start[index] = (ticks += reader.next()) / TICKS_A_SECOND;
    waits.end[index] = (ticks += reader.next()) / TICKS_A_SECOND;
    waits.reason[index] = reader.next();
    waits.behind[index] = reader.next();
  }
  return waits;
}

/** @param {NumberReader} reader @returns {Profile} */
function readProfile(reader) {
  const isBezier = reader.next() === 1;
  const numbers = Array.from({ length: reader.next() }, () => reader.next() / PROFILE_SCALE);
  return { isBezier, duration: isBezier ? numbers.shift() ?? 0 : 0, numbers };
}

/** @param {string} base64 @returns {Promise<Replay>} */
export async function unpack(base64) {
  const letters = atob(base64);
  const packed = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) packed[at] = letters.charCodeAt(at);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const reader = new NumberReader(new Uint8Array(await new Response(stream).arrayBuffer()));
  /** @type {Scene} */
  const scene = JSON.parse(reader.text());
  const profiles = Array.from({ length: reader.next() }, () => readProfile(reader));
  const tracks = scene.robots.map((first) => readTrack(reader, first));
  return { scene, profiles, tracks, waits: scene.robots.map(() => readWaits(reader)) };
}
