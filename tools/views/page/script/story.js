// Puts a moment, and what a robot is doing in it, into words.
import { ATTACH, DETACH, SERVE } from "./data.js";

/** @typedef {import("./motion.js").Motion} Fleet */

/** The seconds by which summer time has put the clock forward. @param {import("./data.js").Scene} scene @param {number} time */
const aheadAt = ({ shifts }, time) => shifts.filter(([from]) => from <= time).at(-1)?.[1] ?? 0;

/** By the clock if the run has one. @param {import("./data.js").Scene} scene @param {number} time */
export function timeText(scene, time) {
  const { clock } = scene;
  const whole = Math.floor((clock ?? 0) + time + aheadAt(scene, time) + 1e-6);
  const two = (/** @type {number} */ value) => String(Math.floor(value)).padStart(2, "0");
  const rest = `${two((whole / 60) % 60)}:${two(whole % 60)}`;
  if (clock === null) return `${Math.floor(whole / 3600)}:${rest}`;
  return `${two((whole / 3600) % 24)}:${rest}${whole < 86400 ? "" : `, day ${Math.floor(whole / 86400) + 1}`}`;
}

/**
 * The time that is meant by "14:30" or "14:30:15", on the day of `now` if the replay has that. NaN for other text.
 * @param {import("./data.js").Scene} scene @param {string} text @param {number} now
 */
export function timeFrom(scene, text, now) {
  const parts = /^(\d+)[:.](\d\d)(?:[:.](\d\d))?$/.exec(text.trim());
  if (!parts) return NaN;
  const seconds = 3600 * Number(parts[1]) + 60 * Number(parts[2]) + Number(parts[3] ?? 0);
  if (scene.clock === null) return seconds;
  const shown = scene.clock + now + aheadAt(scene, now);
  const time = Math.round(now + seconds - (shown % 86400));
  return [time, time + 86400, time - 86400].find((each) => each >= scene.from && each <= scene.to) ?? time;
}

/** From its row in the table of orders. @param {HTMLTableRowElement} row */
export function orderText(row) {
  const [name, station, released, due, finished] = [...row.cells].map((cell) => cell.textContent);
  return `Order ${name}, ${station ? `at ${station} (ringed)` : "which got no station"}: released ${released}, due ${due}, finished ${finished}.`.replace("finished not", "not");
}

/** @param {Fleet} motion @param {number} robot @param {number} index Of one of its goals. */
function goalText(motion, robot, index) {
  const { kind, x, y, detail } = motion.tracks[robot];
  const cell = `[${x[index]}, ${y[index]}]`;
  if (kind[index] === ATTACH) return `lift shelf ${detail[index]} at ${cell}`;
  if (kind[index] === DETACH) return `put it down at ${cell}`;
  if (kind[index] !== SERVE) return `go to ${cell}`;
  return `take the shelf to ${motion.scene.stations.find(({ at }) => at[0] === x[index] && at[1] === y[index])?.name ?? cell}`;
}

/** @param {Fleet} motion @param {number} robot @param {number} index */
function taskText(motion, robot, index) {
  const steps = [];
  for (let goal = motion.nextGoal(robot, index); goal >= 0; goal = motion.nextGoal(robot, goal + 1)) {
    const isThere = goal === index && motion.tracks[robot].kind[goal] === SERVE;
    steps.push(isThere ? "stay until this shelf is served" : goalText(motion, robot, goal));
    if (motion.tracks[robot].shelf[goal + 1] < 0) break;
  }
  return steps.length > 0 ? `Next task: ${steps.join(", then ")}.` : "It reaches no further goal before the replay ends.";
}

/** @param {Fleet} motion @param {number} robot @param {number} time */
function doingText(motion, robot, time) {
  const { activity, x, y, index } = motion.robotAt(robot, time);
  if (activity === "waiting" || activity === "idle") {
    const wait = motion.waitAt(robot, time);
    return wait === null ? "standing still" : `waiting ${wait.words}${wait.behind < 0 ? "" : `, for robot ${wait.behind}`}`;
  }
  if (activity !== "working") return activity;
  if (motion.tracks[robot].kind[index] !== SERVE) return "at a goal";
  const isClosed = motion.scene.closures.some(({ start, end, is_station, box }) => is_station && start <= time && time < end && box[0] === x && box[1] === y);
  return isClosed ? "at a station that is closed" : "at a station";
}

/** @param {Fleet} motion @param {number} robot @param {number} time */
export function robotText(motion, robot, time) {
  const { activity, shelf, level, index } = motion.robotAt(robot, time);
  const doing = doingText(motion, robot, time);
  const kind = motion.scene.kinds[motion.scene.robots[robot].kind];
  return [
    `Robot ${robot}${kind === undefined ? "" : ` (${kind})`} is ${doing}.`,
    shelf < 0 ? "It carries nothing." : `It carries shelf ${shelf}.`,
    level === null ? "" : `Its battery is at ${Math.round(100 * level)}%.`,
    taskText(motion, robot, activity === "working" ? index + 1 : index),
  ].join(" ");
}
