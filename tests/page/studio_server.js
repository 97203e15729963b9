// Starts the studio for a test, in a folder of its own. KINOFLEET names the program.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

export class StudioServer {
  /** Its `folder` lies in an `outside` one, which is also the test's. */
  constructor() {
    this.outside = realpathSync(mkdtempSync(join(tmpdir(), "kinofleet-studio-")));
    this.folder = join(this.outside, "é work");
    mkdirSync(this.folder);
  }

  async start(...words) {
    const port = words.includes("--port") ? [] : ["--port", "0"];
    this.process = spawn(process.env.KINOFLEET, ["studio", ...words, ...port, "--no-browser"], { cwd: this.folder, stdio: ["ignore", "pipe", "inherit"] });
    const [line] = await once(createInterface(this.process.stdout), "line");
    this.address = new URL(line);
    return this;
  }

  async kill() {
    if (this.process.kill("SIGKILL")) await once(this.process, "exit");
  }

  async remove() {
    await this.kill();
    rmSync(this.outside, { recursive: true, maxRetries: 5 });
  }

  write(name, content) {
    writeFileSync(join(this.folder, name), content);
    return join(this.folder, name);
  }

  read(name) {
    return readFileSync(join(this.folder, name), "utf8");
  }

  json(name) {
    return JSON.parse(this.read(name));
  }

  /** A line that begins with "kinofleet". */
  shell(line) {
    return execFileSync("sh", ["-c", line.replace("kinofleet", '"$KINOFLEET"')], { cwd: this.folder, encoding: "utf8", stdio: "pipe" });
  }
}
