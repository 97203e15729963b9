// Opens pages in Chromium. KINOFLEET names the program that writes them.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "../../tools/views/page/node_modules/playwright-core/index.mjs";

const folder = mkdtempSync(join(tmpdir(), "kinofleet-page-"));
const kinofleet = (...words) => execFileSync(process.env.KINOFLEET, words, { cwd: folder, stdio: "pipe" });
const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function run(name, config, ...settings) {
  kinofleet("run", config, "--report", "--out", name, ...settings.flatMap((setting) => ["--set", setting]));
}

/** No page may log an error or ask for anything. */
async function withPage(name, use, { hash = "", hasReplay = true, ...options } = {}) {
  const page = await browser.newPage(options);
  const address = pathToFileURL(join(folder, name, "report.html")).href;
  const faults = [];
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().split("#")[0] === address || faults.push(request.url()));
  await page.goto(address + hash);
  if (hasReplay) await page.waitForFunction(() => window.player);
  await use(page);
  await page.close();
  assert.deepEqual(faults, []);
}

const timeOf = (page) => page.evaluate(() => window.player.time);
const scaleOf = (page) => page.evaluate(() => window.player.painter.scale);

/** Seconds that a move takes, and metres driven after a share of them. Written apart from the page's own formulas. */
function progress({ phases, bezier }, share) {
  if (bezier) {
    const degree = bezier.points.length - 1;
    const ways = (k) => (k === 0 ? 1 : (ways(k - 1) * (degree - k + 1)) / k);
    const terms = bezier.points.map((point, k) => point * ways(k) * share ** k * (1 - share) ** (degree - k));
    return [bezier.duration, terms.reduce((a, b) => a + b)];
  }
  const duration = phases.reduce((sum, [seconds]) => sum + seconds, 0);
  const ramp = (from) => Math.max(0, share * duration - from) ** 2 / 2;
  let [metres, start] = [0, 0];
  for (const [seconds, acceleration] of phases) metres += acceleration * (ramp(start) - ramp((start += seconds)));
  return [duration, metres];
}

/** Rows of robot, time, x and y, from within every move of a trace. */
function placesIn(name) {
  const [header, ...lines] = readFileSync(join(folder, name, "trace.jsonl"), "utf8").trim().split("\n").map(JSON.parse);
  const cells = header.robots.map(({ at }) => at);
  return lines.filter((line) => line.do === "move").flatMap((move) => {
    const [x, y] = cells[move.robot];
    cells[move.robot] = move.to;
    return [0.1, 0.5, 0.85].map((share) => {
      const [duration, metres] = progress(move, share);
      const [across, down] = [move.to[0] - x, move.to[1] - y].map((way) => (Math.sign(way) * metres) / header.cell_size);
      return [move.robot, move.start + share * duration, x + across, y + down];
    });
  });
}

const HOSTILE = "</script><img src=x onerror=alert(1)><!--&amp;";
writeFileSync(join(folder, "floor.layout"), readFileSync(new URL("../data/cases/shop.layout", import.meta.url)));
writeFileSync(
  join(folder, "orders.csv"),
  `order,sku,quantity,release,due\n${HOSTILE},a,2,0,1\nsecond,b,1,100,101\nthird,a,1,200,5000\n`,
);
writeFileSync(
  join(folder, "shop.json"),
  JSON.stringify({
    map: "floor.layout",
    duration: 600,
    robots: { count: 2 },
    orders: { file: "orders.csv" },
    calendar: [{ name: HOSTILE, from: 500, until: 520, robots: [0] }],
  }),
);
run("shop", "shop.json");
run("day", "working-day");
run("curves", "sparse", "duration=20", "robots.count=3", "planner.name=mass", "planner.speed_solver=bcs");

test("robots are where the trace has them", async () => {
  kinofleet("run", "fulfilment", "--set", "duration=300", "--out", "span");
  kinofleet("report", "span", "--from", "100", "--to", "200");
  for (const name of ["day", "curves", "span"]) {
    await withPage(name, async (page) => {
      const errors = await page.evaluate((text) => {
        const { motion } = window.player;
        return JSON.parse(text).filter(([, time]) => time >= motion.scene.from && time <= motion.scene.to).map(([robot, time, x, y]) => {
          const there = motion.robotAt(robot, time);
          return Math.hypot(there.x - x, there.y - y);
        }).reduce(([count, most], error) => [count + 1, Math.max(most, error)], [0, 0]);
      }, JSON.stringify(placesIn(name)));
      assert.ok(errors[0] >= 9 && errors[1] < 0.01, `${name}: ${errors[0]} places, off by up to ${errors[1]} cells`);
    });
  }
});

test("the controls work by mouse and keyboard", () => withPage("day", async (page) => {
  await page.click("#play");
  await page.waitForFunction(() => window.player.time > 1);
  await page.click("#play");
  assert.equal(await page.textContent("#play"), "Play");
  await page.selectOption("#speed", "60");
  const before = await timeOf(page);
  await page.press("#floor", "ArrowRight");
  assert.equal(await timeOf(page), before + 60);
  await page.click("#time");
  assert.ok((await timeOf(page)) > 1000);

  const whole = await scaleOf(page);
  await page.click("#closer");
  assert.ok((await scaleOf(page)) > 1.4 * whole);
  await page.hover("#floor");
  const centre = await page.evaluate(() => window.player.painter.view.x);
  await page.mouse.down();
  await page.mouse.move(300, 300, { steps: 3 });
  await page.mouse.up();
  assert.ok((await page.evaluate(() => window.player.painter.view.x)) > centre + 1);
  await page.click("#whole");
  assert.equal(await scaleOf(page), whole);

  const picture = () => page.evaluate(() => (window.player.draw(), window.player.painter.canvas.toDataURL()));
  for (const layer of ["#routes", "#goals", "#numbers", "#heat"]) {
    await page.evaluate((time) => window.player.seek(time), placesIn("day")[3000][1]);
    const without = await picture();
    await page.click(layer);
    assert.ok((await picture()) !== without, layer);
  }
}));

test("a click on a robot tells its story, and the address keeps the moment", () => withPage("day", async (page) => {
  assert.equal(await timeOf(page), 3700);
  const position = await page.evaluate(() => {
    const { painter, motion, time } = window.player;
    const [robot, corner] = [motion.robotAt(2, time), painter.placeAt(0, 0)];
    return { x: (robot.x - corner.x) * painter.scale, y: (robot.y - corner.y) * painter.scale };
  });
  await page.click("#floor", { position });
  await page.waitForFunction(() => location.hash === "#t=3700&robot=2");
  assert.match(await page.textContent("#robot"), /^Robot 2 is .* It carries .* Its battery is at \d+%\. Next task/);
}, { hash: "#t=3700" }));

test("a waiting robot has the reason that the run recorded, and none without that file", async () => {
  const linesOf = (file) => readFileSync(join(folder, "day", file), "utf8").trim().split("\n").map((line) => JSON.parse(line));
  const waits = linesOf("waits.jsonl").filter(({ start, end }) => end - start > 1);
  const storyAt = async (name, { robot, start, end }) => {
    let story;
    await withPage(name, async (page) => { story = await page.textContent("#robot"); }, { hash: `#t=${(start + end) / 2}&robot=${robot}` });
    return story;
  };
  const behind = waits.find((wait) => "behind" in wait);
  assert.match(await storyAt("day", behind), new RegExp(`is waiting in traffic, for robot ${behind.behind}\\.`));
  assert.match(await storyAt("day", waits.find(({ why }) => why === "no_task")), /is waiting for a task\./);
  cpSync(join(folder, "day"), join(folder, "bare"), { recursive: true, filter: (file) => !file.endsWith("waits.jsonl") });
  kinofleet("report", "bare");
  assert.match(await storyAt("bare", behind), /is standing still\./);
});

test("two fingers zoom, and one pans", () => withPage("day", async (page) => {
  const { y } = await page.locator("#floor").boundingBox();
  const session = await page.context().newCDPSession(page);
  const gesture = async (...stages) => {
    for (const [index, places] of [...stages, []].entries()) {
      const type = index === 0 ? "touchStart" : places.length > 0 ? "touchMove" : "touchEnd";
      await session.send("Input.dispatchTouchEvent", { type, touchPoints: places.map((x, id) => ({ x, y: y + 100, id })) });
    }
  };
  await gesture([180, 220], [160, 240], [140, 260]);
  await page.waitForFunction(() => window.player.painter.view.zoom > 2.5);
  await gesture([180], [220], [280]);
  await page.waitForFunction(() => window.player.painter.view.x < 21);
}, { hash: "#t=100", hasTouch: true, viewport: { width: 400, height: 800 } }));

test("on paper a page is light, and its tables fit", () => {
  kinofleet("run", "shop.json", "--set", "battery={}", "--what-if", "--seeds", "2", "--report", "--out", "paper");
  return withPage("paper", async (page) => {
    await page.emulateMedia({ media: "print" });
    assert.equal(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme), "light");
    assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= 720);
  }, { colorScheme: "dark", viewport: { width: 720, height: 1000 } });
});

test("late orders are sorted, searched and jumped to, and their names stay text", () => withPage("shop", async (page) => {
  const names = () => page.locator("#late tbody tr:visible td:first-child").allTextContents();
  await page.click("#late th");
  assert.deepEqual(await names(), [HOSTILE, "second"]);
  await page.click("#late th");
  assert.deepEqual(await names(), ["second", HOSTILE]);
  await page.fill("#late input", "SECO");
  assert.deepEqual(await names(), ["second"]);
  await page.click("#late tbody tr:visible a");
  await page.waitForFunction(() => window.player.time >= 100);
  await page.waitForFunction(() => /^Order second, at .* due 0:01:41/.test(document.getElementById("robot").textContent));
  assert.ok(await page.evaluate(() => window.player.station));
  await page.emulateMedia({ media: "print" });
  assert.deepEqual(await names(), ["second", HOSTILE]);
  await page.emulateMedia({ media: "screen" });
  await page.fill("#late input", "third");
  assert.deepEqual(await names(), ["third"]);
  assert.equal(await page.locator("img[onerror]").count(), 0);
}));

test("pages fit a phone, and follow its dark mode", async () => {
  kinofleet("size", "shop.json", "--need", "orders.units>=4", "--vary", "robots.count=1..2", "--out", "size");
  for (const name of ["day", "curves", "size"]) {
    await withPage(name, async (page) => {
      assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= 360, name);
      const ink = () => page.evaluate(() => getComputedStyle(document.body).color);
      const light = await ink();
      await page.emulateMedia({ colorScheme: "dark" });
      assert.notEqual(await ink(), light);
      await page.emulateMedia({ media: "print" });
      assert.equal(await ink(), light);
    }, { viewport: { width: 360, height: 740 }, hasReplay: name !== "size" });
  }
});

const isInView = (page, selector) => page.locator(selector).evaluate((element) => {
  const { top, bottom, height } = element.getBoundingClientRect();
  return height > 0 && top >= 0 && bottom <= innerHeight;
});

test("a moment outside the replay is warned of in view, until the next one", () => withPage("span", async (page) => {
  assert.ok(await isInView(page, "#outside"));
  assert.ok(await isInView(page, "#robot"));
  await page.keyboard.press("ArrowLeft");
  assert.ok(await page.isHidden("#outside"));
}, { hash: "#t=280", viewport: { width: 1366, height: 657 } }));

test("keys work on the time line and with Caps Lock, and a time can be typed", () => withPage("day", async (page) => {
  await page.click("#time");
  await page.keyboard.press("Space");
  assert.ok(await page.evaluate(() => window.player.isPlaying));
  await page.keyboard.press("Space");
  await page.evaluate(() => window.player.painter.zoom(8, 0, 0));
  await page.keyboard.press("N");
  assert.ok(await page.evaluate(() => {
    const { painter, motion, time, chosen } = window.player;
    const [{ x, y }, [left, top, right, bottom]] = [motion.robotAt(chosen, time), painter.sight];
    return chosen === 0 && x >= left && x <= right && y >= top && y <= bottom;
  }));
  await page.fill("#go", "14:30");
  await page.keyboard.press("Enter");
  assert.equal(await timeOf(page), 8.5 * 3600);
}));

test("the wheel scrolls past the floor, and zooming out brings all of it back", () => withPage("day", async (page) => {
  const view = () => page.evaluate(() => window.player.painter.view);
  const [whole, top] = [await view(), await page.evaluate(() => scrollY)];
  await page.hover("#floor");
  await page.mouse.wheel(0, -200);
  await page.waitForFunction((before) => scrollY < before, top);
  assert.deepEqual(await view(), whole);
  await page.evaluate(() => [4, 0.1].forEach((factor, index) => window.player.painter.zoom(factor, 900 * index, 0)));
  assert.deepEqual(await view(), whole);
}, { hash: "#t=100" }));

test("Back leaves a replay that plays", () => withPage("shop", async (page) => {
  await page.click("#late tbody a");
  await page.click("#play");
  await page.goBack();
  await page.waitForFunction(() => !window.player.isPlaying);
  await page.evaluate(() => window.player.draw());
  assert.equal(await page.evaluate(() => location.hash), "");
}));

test("a page works as the text of a frame", () => withPage("shop", async (page) => {
  await page.evaluate((text) => document.body.prepend(Object.assign(document.createElement("iframe"), { srcdoc: text, width: 900, height: 600 })),
    readFileSync(join(folder, "shop", "report.html"), "utf8"));
  const frame = await (await page.$("iframe")).contentFrame();
  await frame.waitForFunction(() => window.player);
  await frame.click("#late tbody a >> text=second");
  await frame.press("#floor", "ArrowRight");
  await frame.waitForFunction(() => document.getElementById("moment").textContent === "0:01:46");
}));

test("breaks and closures are named with their times, and a second day with its date", async () => {
  await withPage("day", async (page) => {
    for (const words of ["Lunch: all stations closed, 12:00 to 12:30", "Rack repair: cells [18, 16] to [18, 20] closed, 09:00 to 11:00"])
      assert.ok((await page.textContent("#replay .bands")).includes(words), words);
    assert.match(await page.textContent("#replay .legend"), /station.*charger.*closed: Rack repair/);
  });
  run("days", "shop.json", "start=2026-03-02 06:00", "duration=172800");
  await withPage("days", async (page) => {
    const labels = await page.locator("#replay .x").allTextContents();
    assert.ok(labels.length > 4 && new Set(labels).size === labels.length, labels.join());
  });
});

test("no table is cut on a phone or on paper", async () => {
  kinofleet("compare", "quick", "--seeds", "2", "--set", "duration=30", "--out", "rows");
  for (const [name, media, width] of [["paper", "screen", 390], ["rows", "screen", 390], ["rows", "print", 720]]) {
    await withPage(name, async (page) => {
      await page.emulateMedia({ media });
      const cut = await page.evaluate(() => {
        for (const details of document.querySelectorAll("details")) details.open = true;
        return [...document.querySelectorAll("td, dd")].filter((cell) => {
          const { right, width: own } = cell.getBoundingClientRect();
          return own > 0 && (right > innerWidth || (cell.tagName === "DD" && own < 100) || /\.\d{8}/.test(cell.textContent));
        }).map((cell) => cell.textContent);
      });
      assert.deepEqual(cut, [], name);
    }, { viewport: { width, height: 800 }, hasReplay: name === "paper" });
  }
});
