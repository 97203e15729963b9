// Puts a moment, and what a robot is doing in it, into words.
import { ATTACH, DETACH, SERVE } from "./data.js";

/** @typedef {import("./motion.js").Motion} Fleet */

/** By the clock if the run has one. @param {import("./data.js").Scene} scene @param {number} time */
export function timeText({ clock, shifts }, time) {
  const ahead = shifts.filter(([from]) => from <= time).at(-1)?.[1] ?? 0;
  const whole = Math.floor((clock ?? 0) + time + ahead + 1e-6);
  const two = (/** @type {number} */ value) => String(Math.floor(value)).padStart(2, "0");
  const rest = `${two((whole / 60) % 60)}:${two(whole % 60)}`;
  if (clock === null) return `${Math.floor(whole / 3600)}:${rest}`;
  return `${two((whole / 3600) % 24)}:${rest}${whole < 86400 ? "" : `, day ${Math.floor(whole / 86400) + 1}`}`;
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
    steps.push(goalText(motion, robot, goal));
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
