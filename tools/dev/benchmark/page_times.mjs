// Prints the seconds that a page's replay holds, then medians: seconds to its first frame, and milliseconds of script
// for a frame without and with all layers.
import { execSync } from "node:child_process";
import { pathToFileURL } from "node:url";

import { chromium } from "../../views/page/node_modules/playwright-core/index.mjs";

const median = (/** @type {number[]} */ values) => values.sort((a, b) => a - b)[values.length >> 1];
const executablePath = execSync("command -v chromium", { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const page = await browser.newPage();

const openings = [];
for (let round = 0; round < 5; round++) {
  await page.goto("about:blank");
  await page.goto(pathToFileURL(process.argv[2]).href, { waitUntil: "commit" });
  openings.push(await (await page.waitForFunction(() => window.player && performance.now() / 1000)).jsonValue());
}

async function frameTime() {
  return median(await page.evaluate(async () => {
    const { player } = window;
    const times = [];
    player.painter.canvas.scrollIntoView();
    for (let frame = 0; frame < 100; frame++) {
      await new Promise(requestAnimationFrame);
      player.time = player.motion.scene.to / 2 + frame / 10;
      const start = performance.now();
      player.draw();
      times.push(performance.now() - start);
    }
    return times;
  }));
}

const plain = await frameTime();
for (const layer of ["#routes", "#goals", "#numbers", "#heat"]) await page.check(layer);
console.log(await page.evaluate(() => window.player.motion.scene.to), median(openings), plain, await frameTime());
await browser.close();
