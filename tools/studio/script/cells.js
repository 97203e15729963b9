// Changes the rows of a layout. Each function returns new rows, so earlier ones can be kept for undoing.

/** @typedef {import("../../views/page/script/floor.js").Area} Box @typedef {{x: number, y: number}} Spot */

/** Each sign, with its name and its colour. */
export const SIGNS = [
  [".", "Floor", "paper"], ["@", "Wall", "wall"], ["S", "Shelf", "shelf"], ["_", "Empty place", "storage"], ["P", "Pick station", "station"],
  ["I", "Goods in", "goods-in"], ["C", "Charger", "charger"], ["R", "Start", "rule"],
  [">", "Lane →", "paper"], ["<", "Lane ←", "paper"], ["^", "Lane ↑", "paper"], ["v", "Lane ↓", "paper"],
];

/** @param {Spot} from @param {Spot} to @returns {Box} */
export const boxBetween = (from, to) => [Math.min(from.x, to.x), Math.min(from.y, to.y), Math.max(from.x, to.x), Math.max(from.y, to.y)];

/** @param {Box} box @param {Spot} spot */
export const isWithin = ([left, top, right, bottom], { x, y }) => x >= left && x <= right && y >= top && y <= bottom;

/** Each is beside the one before, so that a wall has no gaps. @param {Spot} from @param {Spot} to */
export function lineBetween(from, to) {
  const spots = [from];
  const [across, down] = [Math.abs(to.x - from.x), Math.abs(to.y - from.y)];
  for (let [x, y] = [0, 0]; x < across || y < down; ) {
    if ((x + 0.5) * down < (y + 0.5) * across) x++;
    else y++;
    spots.push({ x: from.x + x * Math.sign(to.x - from.x), y: from.y + y * Math.sign(to.y - from.y) });
  }
  return spots;
}

/** What would lie off the floor is dropped. @param {string[]} rows @param {string[]} piece @param {Spot} corner */
export function pasted(rows, piece, { x, y }) {
  return rows.map((row, index) => {
    const part = piece[index - y]?.slice(Math.max(0, -x), Math.max(0, row.length - x));
    return part ? row.slice(0, Math.max(0, x)) + part + row.slice(Math.max(0, x) + part.length) : row;
  });
}

/** @param {number} width @param {number} height @param {string} sign @returns {string[]} */
export const plainRows = (width, height, sign) => Array(height).fill(sign.repeat(width));

/** @param {string[]} rows @param {Box} box @param {string} sign */
export const filled = (rows, [left, top, right, bottom], sign) => pasted(rows, plainRows(right - left + 1, bottom - top + 1, sign), { x: left, y: top });

/** @param {string[]} rows @param {Spot[]} spots @param {string} sign */
export const painted = (rows, spots, sign) => spots.reduce((sofar, spot) => pasted(sofar, [sign], spot), rows);

/** @param {string[]} rows @param {Box} box */
export const pieceOf = (rows, [left, top, right, bottom]) => rows.slice(top, bottom + 1).map((row) => row.slice(left, right + 1));

/** @param {string[]} rows @param {string} signs @returns {number[][]} */
export const cellsWith = (rows, signs) => rows.flatMap((row, y) => [...row.matchAll(new RegExp(`[${signs}]`, "g"))].map(({ index }) => [index, y]));

/** @param {string[]} rows @param {string} sign */
export const countOf = (rows, sign) => rows.reduce((sum, row) => sum + row.split(sign).length - 1, 0);
