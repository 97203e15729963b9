import { unpack } from "./data.js";
import { Motion } from "./motion.js";
import { Player } from "./player.js";
import { enliven } from "./table.js";

const [orderTable, orderSearch, orderStatus] = ["table", "input", "[role=status]"].map((part) => document.querySelector(`#late ${part}`));
if (orderTable instanceof HTMLTableElement && orderSearch instanceof HTMLInputElement && orderStatus) enliven(orderTable, orderSearch, orderStatus);

const packedReplay = document.getElementById("replay-data")?.textContent;
// The player is given a name so that tests and the browser's console can drive it.
if (packedReplay) Object.assign(window, { player: new Player(new Motion(await unpack(packedReplay))) });
