// Each rule that keeps the studio to its own page, folder and program, against a server that the test starts.
import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync, symlinkSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";

import { StudioServer } from "./studio_server.js";

const SECRET = "not-for-the-page";
const FLOOR = "R.S.P\n.....\n";
const studio = new StudioServer();
studio.write("../named.csv", "order,sku\na,bolt\n");
studio.write("../other.csv", `order,sku\n${SECRET},bolt\n`);
studio.write("../other.layout", FLOOR);
studio.write("floor.layout", FLOOR);
studio.write("c.json", JSON.stringify({ map: "floor.layout", orders: { file: "../named.csv" } }));
symlinkSync("../other.csv", join(studio.folder, "link.csv"));
symlinkSync("../other.layout", join(studio.folder, "link.layout"));
await studio.start("c.json");
after(() => studio.remove());

function ask(path, { body, headers = {}, query = studio.address.search } = {}) {
  return new Promise((resolve, reject) => {
    const own = request({ host: "127.0.0.1", port: studio.address.port, path: path + query, method: body === undefined ? "GET" : "POST", headers }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, text, headers: response.headers });
    });
    own.on("error", reject).end(body);
  });
}

const call = (name, asked) => ask(`/api/${name}`, { body: JSON.stringify(asked) });
const save = (config, more = {}) => call("save", { name: "c.json", config, overwrite: true, ...more });

test("it listens on the loopback address alone", () => {
  const port = Number(studio.address.port).toString(16).toUpperCase().padStart(4, "0");
  const sockets = ["tcp", "tcp6"].map((file) => `/proc/net/${file}`).filter(existsSync).flatMap((file) => readFileSync(file, "utf8").split("\n"));
  const listening = sockets.map((line) => line.trim().split(/ +/)).filter((words) => words[3] === "0A" && words[1].endsWith(`:${port}`));
  assert.deepEqual(listening.map((words) => words[1]), [`0100007F:${port}`]);
});

test("every request needs the token", async () => {
  assert.equal((await ask("/")).status, 200);
  for (const query of ["", "?token=", "?token=0", `${studio.address.search}0`, "?ticket="]) {
    assert.equal((await ask("/", { query })).status, 403);
    assert.equal((await ask("/api/overview", { query, body: "{}" })).status, 403);
  }
});

test("a foreign host or origin is refused, and a tunnel's port is not", async () => {
  for (const headers of [{ host: "example.test" }, { host: "127.0.0.1.example.test" }, { origin: "http://example.test" }, { origin: "null" }, { origin: "http://127.0.0.1:1" }])
    assert.equal((await ask("/api/overview", { body: "{}", headers })).status, 403);
  assert.equal((await ask("/api/overview", { body: "{}", headers: { host: "localhost:9", origin: "http://localhost:9" } })).status, 200);
});

test("it reads the files that its config names, and no others outside its folder", async () => {
  assert.equal(JSON.parse((await call("orders", { name: "c.json" })).text).orders.orders, 1);
  for (const file of ["../other.csv", join(studio.outside, "other.csv"), "link.csv"]) {
    await save({ map: "floor.layout", orders: { file } });
    for (const answer of [await call("orders", { name: "c.json" }), await call("start", { name: "c.json", command: "run" })]) {
      assert.match(answer.text, /outside the studio's folder/);
      assert.ok(!answer.text.includes(SECRET));
    }
    for (const answer of [await ask("/api/picture", { body: file }), await call("import", { file })]) assert.equal(answer.status, 400);
  }
  await ask("/api/upload", { body: "map.yaml\nimage: ../other.csv\nresolution: 1\norigin: [0, 0, 0]\nfree_thresh: 0.2\noccupied_thresh: 0.6\n" });
  assert.match((await call("import", { file: "map.yaml" })).text, /outside the studio's folder/);
  await save({ map: "floor.layout" });
  assert.equal((await call("start", { name: "c.json", command: "design", needs: ["goals>=1"], vary: ["map=../other.layout,floor.layout"] })).status, 400);
  assert.equal((await ask("/runs/../../other.csv")).status, 400);
});

test("it writes only in its folder", async () => {
  const before = readdirSync(studio.outside);
  for (const name of ["../x.csv", join(studio.outside, "x.csv"), ".profile", "x.sh", "link.csv"]) assert.equal((await ask("/api/upload", { body: `${name}\nx` })).status, 400);
  assert.equal((await call("create", { name: "../x", config: {} })).status, 400);
  assert.equal((await call("save", { name: "../x.json", config: {}, overwrite: true })).status, 400);
  for (const map of ["../other.layout", "link.layout"]) {
    await save({ map });
    assert.equal((await save({ map }, { rows: ["R."] })).status, 200);
  }
  assert.deepEqual(readdirSync(studio.outside), before);
  assert.equal(studio.read("../other.layout"), FLOOR);
  assert.match(studio.read("../other.csv"), new RegExp(SECRET));
});

test("no config from the browser names a program, and none is started", async () => {
  const command = ["touch", "started"];
  for (const part of [{ planner: { name: "external", command } }, { tasks: { assigner: "external", command } }]) {
    const config = { map: "floor.layout", ...part };
    const [[section, keys]] = Object.entries(part);
    await save({ map: "floor.layout" });
    const answers = [await save(config), await call("create", { name: "new", config }), await ask("/api/upload", { body: `new.json\n${JSON.stringify(config)}` }),
      await call("start", { name: "c.json", command: "size", needs: ["goals>=1"], vary: [`${section}=${JSON.stringify(keys)}`] })];
    // One that the user has put there keeps its program, and is not run.
    studio.write("c.json", JSON.stringify(config));
    assert.equal((await save({ ...config, seed: 1 })).status, 200);
    for (const answer of [...answers, await call("start", { name: "c.json", command: "run" })]) assert.match(answer.text, /starts no other program/);
  }
  await save({ map: "floor.layout" });
  assert.equal((await call("start", { name: "c.json", command: "render" })).status, 400);
  assert.deepEqual(readdirSync(studio.folder).filter((name) => /^(started|runs|new)/.test(name)), []);
});

test("an upload has a limit, and replaces no file", async () => {
  const answer = await ask("/api/upload", { body: "", headers: { "content-length": 200_000_001 } });
  assert.deepEqual([answer.status, answer.text], [413, "That is over the limit of 200 MB."]);
  assert.equal((await ask("/api/upload", { body: "a.csv\nx", headers: { "transfer-encoding": "chunked" } })).status, 411);
  assert.equal((await ask("/api/upload", { body: "floor.layout\nR\n" })).text, '"floor-2.layout"');
  assert.equal(studio.read("floor.layout"), FLOOR);
});
