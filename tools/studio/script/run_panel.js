// Asking for a run, a fleet size or a design, and looking at the answers.
import { addressOf, call } from "./api.js";
import { countOf } from "./cells.js";
import { button, fill, group, labelled, make, note, numberInput, refill } from "./dom.js";
import { toggle } from "./forms.js";

/** @typedef {{name: string, command: string, config: string, state: string, line: string, title: string, log: string}} Job */

const MILLISECONDS_BETWEEN_LOOKS = 500;
const LONGEST_FAULT = 400;

/** By key of the result: a name, the relation, the unit, a usual limit, and whether it is of orders. @type {Record<string, [string, string, string, number, boolean]>} */
const NEEDS = {
  "orders.late_share": ["Orders late, at most", "<=", "%", 2, true],
  "orders.order_seconds.mean": ["Mean order time, at most", "<=", "s", 1800, true],
  "orders.units_per_hour": ["Units an hour, at least", ">=", "", 500, true],
  tasks_per_hour: ["Trips an hour, at least", ">=", "", 200, false],
};

/** The question that the project's notes hold, with usual values for the rest. @param {import("./project.js").Project} project */
function questionOf(project) {
  const notes = (project.notes.question ??= {});
  const keys = Object.keys(NEEDS).filter((key) => NEEDS[key][4] === Boolean(project.get("orders")));
  const key = keys.includes(notes.key) ? notes.key : keys[0];
  /** @type {[string, string, number][]} Each with its name and its usual most. */
  const counts = [["robots.count", "Robots", 40], ["orders.pick_stations", "Pick stations", project.get("orders") ? countOf(project.rows, "P") : 0],
    ["battery.chargers", "Chargers", project.get("battery") ? countOf(project.rows, "C") : 0]];
  const ranges = counts.filter(([, , most]) => most > 1).map(([own, name, most]) => ({ key: own, name, ends: [notes[`${own} 0`] ?? 1, notes[`${own} 1`] ?? most] }));
  return { notes, keys, key, limit: notes[key] ?? NEEDS[key][3], ranges };
}

/** @param {string} markup */
const textOf = (markup) => new DOMParser().parseFromString(markup, "text/html").title;

/** The last lines that a job has printed, without its progress bars. @param {Job} job */
const lastWords = ({ log }) => log.split("\n").map((line) => line.split("\r").at(-1)?.replace(/.\[K/g, "") ?? "").filter((line) => line && !line.startsWith("["));

export class Runs {
  /** @param {import("./editor.js").Editor} editor @param {HTMLElement} stage Where pages are shown. */
  constructor(editor, stage) {
    this.editor = editor;
    this.stage = stage;
    this.list = make("div", { id: "jobs" });
    /** @type {Job[]} */ this.jobs = [];
    /** @type {string[]} */ this.shown = [];
    /** The job whose waiting lies over the floor. */
    this.laidOver = "";
    this.timer = 0;
    this.update("jobs");
  }

  /** @param {string} name A call that answers with the jobs. @param {object} asked */
  async update(name, asked = {}) {
    const running = this.jobs.find(({ state }) => state === "running");
    this.jobs = await call(name, asked);
    if (this.jobs.some((job) => job.name === running?.name && job.state === "done")) this.show([running?.name ?? ""]);
    this.render();
    clearTimeout(this.timer);
    if (this.jobs.some(({ state }) => state === "running")) this.timer = setTimeout(() => this.update("jobs").catch(() => {}), MILLISECONDS_BETWEEN_LOOKS);
  }

  /** @param {string} command */
  async start(command) {
    const { project } = this.editor;
    if (command === "design" && !project.get("costs") && !project.get("robots.kinds")) throw new Error("A design needs prices. Give them under Settings.");
    await project.flush();
    const { notes, key, limit, ranges } = questionOf(project);
    const vary = ranges.slice(0, command === "size" ? 1 : undefined).map((range) => `${range.key}=${range.ends.join("..")}`);
    if (command === "design" && notes.also) vary.push(notes.also);
    const [, relation, unit] = NEEDS[key];
    const name = await call("start", { name: project.name, command, needs: [`${key}${relation}${limit}${unit === "%" ? unit : ""}`], vary });
    this.jobs.unshift({ name, command, config: project.name, state: "running", line: "", title: "", log: "" });
    await this.update("jobs");
  }

  /** None shows the floor. @param {string[]} names */
  show(names) {
    this.shown = names;
    this.stage.hidden = names.length === 0;
    fill(this.stage, names.map((name) => make("div", {},
      make("p", { className: "row" }, make("b", {}, name), make("a", { href: addressOf(`/runs/${name}`), target: "_blank", rel: "noopener" }, "Open alone, to print"),
        button(names.length > 1 ? "Close" : "Back to the floor", () => this.show(names.filter((other) => other !== name)))),
      make("iframe", { title: `The page of ${name}`, src: addressOf(`/runs/${name}`) }))));
    this.render();
  }

  /** @param {string} name Empty for none. */
  async layOver(name) {
    this.editor.painter.waiting = name ? await call("waiting", { job: name }) : [];
    this.laidOver = name;
    this.editor.redraw();
    this.show([]);
  }

  /** @param {Job} job */
  card(job) {
    const { name, state } = job;
    const words = lastWords(job);
    const share = [...job.log.matchAll(/\] +(\d+)%/g)].at(-1)?.[1];
    const fault = /^error: (.*)/ms.exec(words.join("\n"))?.[1];
    const isOneRun = job.command === "run";
    /** @type {Record<string, () => import("./dom.js").Child[]>} */
    const parts = {
      running: () => [make("progress", { "aria-label": "Progress", max: 100, ...(isOneRun && share ? { value: share } : {}) }), !isOneRun && note(words.at(-1) ?? "Starting…"), button("Stop", () => this.update("stop"))],
      stopped: () => [make("p", { className: "trouble lines" }, fault ? `${fault.slice(0, LONGEST_FAULT)}${fault.length > LONGEST_FAULT ? "…" : ""}` : "It was stopped."),
        fault && note("It keeps the settings that it began with. After a change, start a new one."),
        button(isOneRun ? "Start again" : "Go on", () => this.update("resume", { job: name }))],
      done: () => [make("p", {}, textOf(job.title)), make("p", { className: "row" }, button("Open", () => this.show([name]), { "aria-pressed": this.shown.includes(name) }),
        button("Side by side", () => this.show([this.shown[0], name]), { disabled: this.shown.length === 0 || this.shown.includes(name), title: "Open another run first" })),
      job.command !== "size" && toggle("Show its waiting on the floor", this.laidOver === name, (isOn) => this.layOver(isOn ? name : ""))],
    };
    return make("div", { className: `card ${state}` }, make("b", {}, `${name}, of ${job.config}`), parts[state](),
      make("details", {}, make("summary", {}, "The command"), make("pre", {}, job.line)));
  }

  render() {
    refill(this.list, this.jobs.length > 0 ? this.jobs.map((job) => this.card(job)) : note("Your runs will be listed here."));
  }

  panel() {
    const { project } = this.editor;
    const { notes, keys, key, limit, ranges } = questionOf(project);
    const kept = (/** @type {string} */ name) => ({ name, onchange: (/** @type {any} */ { target }) => {
      notes[name] = target.value === "" ? undefined : target.value;
      project.save();
      project.dispatchEvent(new Event("edit"));
    } });
    const starter = (/** @type {string} */ label, /** @type {string} */ command) => button(label, () => this.start(command), { name: command, className: command === "design" ? "main" : "" });
    return [
      group("Try it", note("One run, with the robots of Settings."), starter("Run once", "run")),
      group("What you need",
        make("p", { className: "field" }, make("select", { ...kept("key"), value: key, "aria-label": "Need" }, keys.map((value) => make("option", { value }, NEEDS[value][0]))),
          numberInput(limit, { ...kept(key), "aria-label": "Limit" }), make("span", { className: "note" }, NEEDS[key][2])),
        ranges.map(({ key: own, name, ends }) => make("p", { className: "field range" }, make("span", {}, name),
          ends.map((value, end) => numberInput(value, { ...kept(`${own} ${end}`), min: 0, step: 1, "aria-label": `${name}, ${end === 0 ? "least" : "most"}` })))),
        labelled("Also vary", make("input", { ...kept("also"), value: notes.also ?? "", placeholder: "orders.split=never,900" })),
        make("p", { className: "row" }, starter("Find the cheapest design", "design"), starter("Size the fleet", "size"))),
      group("Runs", this.list),
    ];
  }
}
