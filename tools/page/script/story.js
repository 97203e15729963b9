// Puts a moment, and what a robot is doing in it, into words.
import { ATTACH, DETACH, MOVE, SERVE, STEP_X, STEP_Y } from "./data.js";

/** @typedef {import("./motion.js").Motion} Fleet */

/** Seconds ahead for which a waiting robot's way is watched, and the step between looks. */
const LOOK_AHEAD = 20;
const LOOK_STEP = 0.25;

/** By the clock if the run has one. @param {import("./data.js").Scene} scene @param {number} time */
export function timeText({ clock }, time) {
  const whole = Math.floor((clock ?? 0) + time + 1e-6);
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
  return steps.length > 0 ? `Next task: ${steps.join(", then ")}.` : "It has no further task.";
}

/**
 * The first robot to be on the way of this one's next move before that begins; -1 if there is none.
 * @param {Fleet} motion @param {number} robot @param {number} time
 */
export function blockerOf(motion, robot, time) {
  const track = motion.tracks[robot];
  const move = track.kind.indexOf(MOVE, motion.robotAt(robot, time).index);
  if (move < 0) return -1;
  const [x, y, heading] = [track.x[move], track.y[move], track.heading[move]];
  const length = Math.abs(track.x[move + 1] - x) + Math.abs(track.y[move + 1] - y);
  const neighbours = motion.tracks.map((_, other) => other).filter((other) => {
    const there = motion.robotAt(other, time);
    return other !== robot && Math.hypot(there.x - x, there.y - y) < length + 3 * LOOK_AHEAD;
  });
  for (let ahead = 1; ahead <= Math.min(length, 8); ahead++) {
    for (let then = time; then <= Math.min(track.start[move], time + LOOK_AHEAD); then += LOOK_STEP) {
      const blocker = neighbours.find((other) => {
        const there = motion.robotAt(other, then);
        return Math.abs(there.x - x - ahead * STEP_X[heading]) + Math.abs(there.y - y - ahead * STEP_Y[heading]) < 0.99;
      });
      if (blocker !== undefined) return blocker;
    }
  }
  return -1;
}

/** @param {Fleet} motion @param {number} robot @param {number} time @param {number} blocker */
export function robotText(motion, robot, time, blocker) {
  const { activity, shelf, level, index } = motion.robotAt(robot, time);
  const waiting = blocker >= 0 ? `waiting for robot ${blocker}` : "waiting, with no robot in its way";
  const doing = activity === "waiting" ? waiting : activity === "working" ? "at a goal" : activity;
  const kind = motion.scene.kinds[motion.scene.robots[robot].kind];
  return [
    `Robot ${robot}${kind === undefined ? "" : ` (${kind})`} is ${doing}.`,
    shelf < 0 ? "It carries nothing." : `It carries shelf ${shelf}.`,
    level === null ? "" : `Its battery is at ${Math.round(100 * level)}%.`,
    taskText(motion, robot, index),
  ].join(" ");
}
