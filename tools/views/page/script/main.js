import { unpack } from "./data.js";
import { Motion } from "./motion.js";
import { Player } from "./player.js";
import { enliven } from "./table.js";

const lateOrders = document.querySelector("#late table");
const lateSearch = document.querySelector("#late input");
if (lateOrders instanceof HTMLTableElement && lateSearch instanceof HTMLInputElement) enliven(lateOrders, lateSearch);

const packedReplay = document.getElementById("replay-data")?.textContent;
// The player is given a name so that tests and the browser's console can drive it.
if (packedReplay) Object.assign(window, { player: new Player(new Motion(await unpack(packedReplay))) });
