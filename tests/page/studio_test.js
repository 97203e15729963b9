// Drives the studio in the browser that BROWSER names: chromium or firefox-esr. With SHOTS, it leaves pictures in that folder.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { after, test } from "node:test";

import { StudioServer } from "./studio_server.js";

const puppeteer = createRequire(new URL("../../tools/views/page/package.json", import.meta.url))("puppeteer-core");
const isFirefox = process.env.BROWSER.startsWith("firefox");
const browser = await puppeteer.launch({
  browser: isFirefox ? "firefox" : "chrome",
  executablePath: execFileSync("sh", ["-c", 'command -v "$BROWSER"'], { encoding: "utf8" }).trim(),
  args: isFirefox ? [] : ["--disable-gpu", "--no-sandbox"],
  defaultViewport: { width: 1400, height: 860 },
});
after(() => browser.close());

const HOSTILE = "<img src=x onerror=alert(1)>";

/** What a user does on the page. */
class User {
  constructor(page) {
    this.page = page;
  }

  /** By a control's name, or its text. It waits until that is there, and no longer being replaced. */
  async click(label) {
    const quoted = JSON.stringify(label);
    await this.page.locator(`::-p-xpath((//button[@name=${quoted} or normalize-space()=${quoted}] | //summary[.=${quoted}])[not(@disabled)])`).click();
  }

  async type(name, text) {
    const selector = `[name="${name}"]`;
    await this.page.locator(selector).click();
    await this.page.$eval(selector, (input) => input.select());
    await this.page.keyboard.type(String(text));
    await this.page.keyboard.press("Tab");
  }

  async choose(name, file) {
    await (await this.page.waitForSelector(`input[name=${name}]`)).uploadFile(file);
  }

  async drag(...cells) {
    const pixels = await this.page.evaluate((all) => {
      const { painter, canvas } = window.editor;
      const [corner, { left, top }] = [painter.placeAt(0, 0), canvas.getBoundingClientRect()];
      return all.map(([x, y]) => [Math.round(left + (x - corner.x) * painter.scale), Math.round(top + (y - corner.y) * painter.scale * painter.tall)]);
    }, cells);
    for (const [index, place] of pixels.entries()) {
      await this.page.mouse.move(...place);
      if (index === 0) await this.page.mouse.down();
    }
    await this.page.mouse.up();
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.down(key);
    for (const key of keys.reverse()) await this.page.keyboard.up(key);
  }

  sees(selector, pattern) {
    return this.page.waitForFunction((own, source) => new RegExp(source).test(document.querySelector(own)?.textContent ?? ""), { timeout: 120_000 }, selector, pattern.source);
  }

  saved() {
    return this.page.waitForFunction(() => window.editor?.project.isSaved);
  }

  async picture(name) {
    if (process.env.SHOTS) await this.page.screenshot({ path: join(process.env.SHOTS, `${name}.png`) });
  }
}

/** The page may throw nothing, and ask for nothing but the studio. */
async function withStudio(prepare, use) {
  const studio = new StudioServer();
  const page = await browser.newPage();
  const faults = [];
  try {
    await studio.start(...(prepare(studio) ?? []));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => /^(data:|blob:|about:|http:\/\/127.0.0.1:)/.test(request.url()) || faults.push(request.url()));
    await page.goto(studio.address.href);
    await use(new User(page), studio, page);
    assert.deepEqual(faults, []);
    assert.equal(await page.$("img[onerror]"), null);
  } catch (error) {
    await new User(page).picture("failure");
    throw error;
  } finally {
    await page.close();
    await studio.remove();
  }
}

/** A bitmap of 240 by 160 pixels, with a wall all round and one column. */
function planPicture() {
  const [width, height] = [240, 160];
  const bytes = Buffer.alloc(54 + 3 * width * height, 255).fill(0, 0, 54);
  bytes.write("BM");
  for (const [place, value] of [[2, bytes.length], [10, 54], [14, 40], [18, width], [22, height], [26, 1 + (24 << 16)]]) bytes.writeUInt32LE(value, place);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    if (Math.min(x, y, width - 1 - x, height - 1 - y) < 3 || Math.hypot(x - 125, y - 85) < 3) bytes.fill(0, 54 + 3 * pixel, 57 + 3 * pixel);
  }
  return bytes;
}

function exportOfTwoDays() {
  const rows = Array.from({ length: 120 }, (_, row) => {
    const time = `2026-03-0${2 + Math.floor(row / 60)} 08:${String(row % 60).padStart(2, "0")}`;
    return `${row},${time},part ${(row * 7) % 40},${1 + (row % 3)},${row % 10 === 0 ? "South" : "North"},x`;
  });
  return `Pick list,Order Date,SKU,Qty,Site,${HOSTILE}\n${rows.join("\n")}\n`;
}

test("a picture and an export become a priced design", () => withStudio(() => {}, async (user, studio, page) => {
  await user.sees("h1", /priced design/);
  await user.picture("start");
  await user.choose("plan", studio.write("../depot.bmp", planPicture()));
  const { x, y } = await (await page.waitForSelector("dialog canvas")).boundingBox();
  for (const across of [20, 220]) await page.mouse.click(Math.ceil(x) + across, Math.round(y) + 50);
  await user.type("distance", 20.01);
  await user.type("cell", 1);
  await user.picture("trace");
  await user.click("Create");
  await user.sees("#counts", /^2[34] × 1[56] m/);

  await user.click("Pick station");
  for (const across of [5, 11, 17]) await user.drag([across, 14]);
  await user.click("Charger");
  await user.click("Line");
  await user.drag([3, 1], [4, 1]);
  await user.click("Select");
  await user.drag([2, 3], [20, 11]);
  await user.click("Fill with blocks…");
  await user.click("Fill");
  await user.sees("#counts", /Shelves \d\d+ · Pick stations 3 · Chargers 2/);
  await user.drag([1, 12], [22, 13]);
  await user.click("Slow zone");
  await user.type("zones.0.max_speed", 1);
  await user.type("station 5,14", HOSTILE);
  await user.sees("#findings", /Ready to run/);
  await user.picture("floor");

  await user.click("Orders");
  await user.choose("orders", studio.write("../export.csv", exportOfTwoDays()));
  await page.waitForSelector('[name="orders.columns.order"]');
  await page.select('[name="orders.columns.order"]', '"Pick list"');
  await user.sees("#read", /^120 orders/);
  await user.saved();
  await page.select('[name="filter column"]', "Site");
  await user.type("filter values", "North");
  await user.click("Add");
  await user.sees("#read", /^108 orders/);
  await user.click("2026-03-03");
  await user.picture("orders");

  await user.click("Run");
  await user.click("design");
  await user.sees("dialog", /prices. Give them under Settings/);
  await user.click("Close");

  await user.click("Settings");
  const typed = { "robots.count": 3, "orders.pick": 45, duration: 14400, "cut-offs": "09:15", "costs.robot": 28000, "costs.station": 45000, "costs.charger": 6000 };
  for (const [name, value] of Object.entries(typed)) await user.type(name, value);
  await user.click("Add a break");
  await user.type("calendar.0.from", "08:20");
  await user.type("calendar.0.until", "08:25");
  await user.saved();
  await user.picture("settings");
  const config = studio.json("depot.json");
  assert.deepEqual(config.orders, { file: "export.csv", columns: { order: "Pick list" }, where: { Site: ["North"] }, from: "00:00", pick: 45, due: ["09:15"] });
  assert.deepEqual([config.start, config.stations, config.zones[0].area], ["2026-03-03 06:00", [{ at: [5, 14], name: HOSTILE }], [1, 12, 22, 13]]);
  assert.deepEqual(studio.read(config.map).trim().split("\n"), await page.evaluate(() => window.editor.rows));

  await user.click("Run");
  await user.click("run");
  await user.sees("#jobs .done", /3 robots finished/);
  studio.shell("kinofleet run depot.json --out by-hand");
  assert.equal(studio.json("by-hand/result.json").orders.released, 54);
  assert.deepEqual(studio.json("runs/run-1/result.json").orders, studio.json("by-hand/result.json").orders);
  await user.type("orders.late_share", 10);
  await user.type("robots.count 1", 6);
  await user.click("design");
  await user.sees("#jobs .done", /^design-2.*you get at most 10% of orders late/);
  studio.shell(`${await page.$eval("#jobs pre", ({ textContent }) => textContent)} --out again`);
  const [inStudio, byHand] = ["runs/design-2", "again"].map((folder) => studio.json(`${folder}/design.json`));
  assert.deepEqual([inStudio.met, inStudio.answer, inStudio.points], [true, byHand.answer, byHand.points]);
  assert.match(await (await fetch(await page.$eval("#pages iframe", ({ src }) => src))).text(), /<h1>For [\d,]+ you get/);
  await user.picture("design");
  await user.click("Side by side");
  await page.waitForFunction(() => document.querySelectorAll("#pages iframe").length === 2);
  await page.locator("#jobs .card:last-child .toggle").click();
  await page.waitForFunction(() => window.editor.painter.waiting.length > 0 && document.getElementById("pages").hidden);
  await user.click("size");
  await user.sees("#jobs .done", /^size-3.*You need \d robot/);
}));

const SMALL_FLOOR = "R.......\n........\n..SS....\n........\n........\nP.......\n";
const smallProject = (studio) => {
  studio.write("a.layout", SMALL_FLOOR);
  studio.write("a.json", '{"map": "a.layout", // Mine.\n "planner": {"name": "pp-adg"}, "stations": [{"at": [0, 5], "name": "Anna", "pace": 0.9}]}');
  return ["a.json"];
};

test("the floor is edited by pointer and keyboard, and its faults are marked", () => withStudio(smallProject, async (user, studio, page) => {
  await user.sees("#findings", /Ready to run/);
  await user.click("Wall");
  await user.drag([0, 4], [1, 4], [1, 5]);
  await user.sees("#findings", /cannot reach the station/);
  assert.deepEqual(await page.evaluate(() => window.editor.painter.faultyCells[0]), [0, 5]);
  await user.click("Undo");
  await user.click("Select");
  await user.drag([0, 5]);
  await user.drag([0, 5], [7, 5]);
  await user.drag([2, 2], [3, 2]);
  await user.press("Control", "c");
  for (const key of ["ArrowRight", "ArrowRight"]) await user.press(key);
  await user.press("Control", "v");
  await user.click("Lane →");
  await page.focus("#plan");
  await page.evaluate(() => window.editor.moveTo({ x: 1, y: 3 }));
  for (const key of ["r", " ", "ArrowRight", "ArrowRight", " "]) await user.press(key);
  await user.press("Control", "z");
  await user.press("Control", "y");
  await user.type("Width", 6);
  await user.sees("dialog", /2 of its shelves, stations/);
  await user.click("Cancel");
  await user.saved();
  assert.equal(studio.read("a.layout"), "R.......\n........\n..SS.SS.\n.>>>....\n........\n.......P\n");
  assert.deepEqual(studio.json("a.json"), { map: "a.layout", planner: { name: "pp-adg" }, stations: [{ at: [7, 5], name: "Anna", pace: 0.9 }] });
  assert.match(studio.read("a.json.original"), /Mine/);
}));

test("a reload and a killed server lose nothing, and a change from outside is not overwritten unasked", () => withStudio(smallProject, async (user, studio, page) => {
  await user.click("Shelf");
  await user.drag([5, 2]);
  await page.reload();
  await user.sees("#counts", /Shelves 3/);
  await user.saved();
  await studio.kill();
  await user.click("Shelf");
  await user.drag([6, 2]);
  await user.sees("#saved", /Not saved/);
  await studio.start("a.json", "--port", studio.address.port);
  await page.goto(studio.address.href);
  await user.sees("#counts", /Shelves 4/);
  await user.saved();
  assert.match(studio.read("a.layout"), /SS\.SS/);

  for (const [answer, shelves] of [["Load the files", 2], ["Replace them with mine", 3]]) {
    const outside = SMALL_FLOOR.replace("R.", shelves === 2 ? "RR" : ".R");
    studio.write("a.layout", outside);
    await user.click("Shelf");
    await user.drag([5, 4]);
    await user.sees("dialog", /changed outside/);
    assert.equal(studio.read("a.layout"), outside);
    await user.click(answer);
    await user.saved();
    assert.equal(studio.read("a.layout").split("S").length - 1, shelves);
  }
}));

test("a run can be stopped, and is still listed after a reload", () => withStudio(smallProject, async (user, studio, page) => {
  await user.click("Settings");
  await user.type("duration", 1e7);
  await user.click("Run");
  await user.click("run");
  await page.waitForSelector("#jobs progress[value]");
  await user.click("Stop");
  await user.sees("#jobs .stopped", /run-1/);
  await page.reload();
  await user.click("Run");
  await user.sees("#jobs .stopped", /run-1/);
  assert.ok(!existsSync(join(studio.folder, "runs/run-1/result.json")));

  await user.click("Orders");
  await user.click("Generate orders");
  await user.click("Run");
  await user.click("size");
  await user.sees("#jobs .stopped .trouble", /^--need orders.late_share: no order has a due time/);
}));

test("a project starts from a spreadsheet, a ROS map, an empty hall or an example", () => withStudio(() => {}, async (user, studio, page) => {
  await user.choose("plan", studio.write("../grid.csv", "0,0,0,9\n0,1,0,9\n7,0,0,9\n"));
  for (const meaning of ["1 Shelf", "9 Wall", "7 Pick station"]) await user.click(meaning);
  await page.waitForSelector('[name="7 Pick station"][aria-pressed=true]');
  await user.picture("legend");
  await user.click("Create");
  await user.saved();
  assert.equal(studio.read("grid.layout"), "...@\n.S.@\nP..@\n");

  const leave = async () => {
    await user.click("kinofleet");
    await user.sees("#start h1", /priced design/);
  };
  await leave();
  await page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(["image: slam.pgm\nresolution: 1.2\norigin: [0, 0, 0]\noccupied_thresh: 0.65\nfree_thresh: 0.2\nnegate: 0\n"], "slam.yaml"));
    dataTransfer.items.add(new File(["P5 3 2 255\n", new Uint8Array([254, 254, 0, 254, 254, 254])], "slam.pgm"));
    dispatchEvent(Object.assign(new Event("drop"), { dataTransfer }));
  });
  await user.click("Create");
  await user.saved();
  assert.equal(studio.read("slam.layout"), "..@\n...\n");

  await leave();
  await user.click("Draw an empty hall…");
  await user.click("Create");
  await user.sees("#counts", /^42 × 32.4 m/);
  await leave();
  await user.click("working-day");
  await user.sees("#findings", /Ready to run/);
  await user.picture("example");
  assert.match(studio.shell("kinofleet inspect working-day.json"), /can be used/);
  assert.equal(studio.json("working-day.json").orders.file, "monday.csv");
}));
