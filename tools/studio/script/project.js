// The config and floor that are being edited: their history, their saving, and what the engine says of them.
import { Refusal, call, overview } from "./api.js";
import { countOf, plainRows } from "./cells.js";
import { attempt, dialogue, messageOf, note } from "./dom.js";

/**
 * @typedef {{config: any, rows: string[]}} Draft
 * @typedef {{name: string, stamp: string, config: any, rows: string[] | null, exits: string[], notes: any}} Opened
 * @typedef {{faults: string[], warnings: string[]}} Findings
 */

const MOST_UNDONE = 200;

/** Milliseconds without an edit, after which the whole config is checked. That reads the order file. */
const PAUSE_FOR_A_CHECK = 600;

/** It fires "edit" when the draft has changed, "save" when the saving has, and "check" when the findings have. */
export class Project extends EventTarget {
  /** @param {Opened} opened */
  constructor(opened) {
    super();
    this.name = opened.name;
    /** @type {Draft[]} */ this.past = [];
    /** @type {Draft[]} */ this.future = [];
    /** @type {Findings} */ this.findings = { faults: [], warnings: [] };
    /** Empty once all is saved. */
    this.trouble = "";
    this.saving = Promise.resolve();
    this.checkTimer = 0;
    this.edits = this.savedEdits = 0;
    this.stamp = opened.stamp;
    this.config = opened.config;
    this.exits = opened.exits;
    this.notes = opened.notes;
    this.rows = this.savedRows = opened.rows ?? plainRows(30, 20, ".");
    this.takeUpUnsavedWork();
    this.check();
  }

  /** The browser holds edits until the server has them. */
  get storageKey() {
    return `kinofleet ${overview.folder}/${this.name}`;
  }

  get isSaved() {
    return this.edits === this.savedEdits;
  }

  /** @returns {number[]} */
  get cellSize() {
    const sides = [this.config.cell_size].flat().filter((side) => side > 0);
    return [sides[0] ?? 1, sides.at(-1) ?? 1];
  }

  takeUpUnsavedWork() {
    const left = JSON.parse(localStorage.getItem(this.storageKey) ?? "null");
    if (!left) return;
    // The server may have got it just before the page went.
    if (JSON.stringify([{ ...left.config, map: 0 }, left.rows]) !== JSON.stringify([{ ...this.config, map: 0 }, this.rows])) this.stamp = left.stamp;
    [this.config, this.notes] = [{ ...left.config, map: this.stamp === left.stamp ? left.config.map : this.config.map }, left.notes];
    if (left.rows.join() !== this.rows.join()) this.rows = left.rows;
    this.save();
  }

  /** @param {string} key Dotted. */
  get(key) {
    return key.split(".").reduce((holder, part) => holder?.[part], this.config);
  }

  /** Takes dotted keys. `undefined` takes a key out. @param {Record<string, unknown>} values */
  set(values) {
    this.edit(({ config }) => {
      for (const [key, value] of Object.entries(values)) {
        const parts = key.split(".");
        const last = parts.pop() ?? "";
        const holder = parts.reduce((outer, part) => (value === undefined ? outer?.[part] : typeof outer[part] === "object" ? outer[part] : (outer[part] = {})), config);
        if (value !== undefined) holder[last] = value;
        else if (typeof holder === "object") delete holder[last];
      }
    });
  }

  /** One step that can be undone. @param {(draft: Draft) => void} change */
  edit(change) {
    const draft = { config: structuredClone(this.config), rows: this.rows };
    change(draft);
    if (draft.rows.every((row, y) => row === this.rows[y]) && draft.rows.length === this.rows.length) draft.rows = this.rows;
    if (draft.rows !== this.rows) this.followFloor(draft);
    else if (JSON.stringify(draft.config) === JSON.stringify(this.config)) return;
    this.past = [...this.past.slice(1 - MOST_UNDONE), { config: this.config, rows: this.rows }];
    this.future = [];
    this.show(draft);
  }

  /** A station that is gone loses its entry, and the first charger brings batteries. @param {Draft} draft */
  followFloor({ config, rows }) {
    if (Array.isArray(config.stations)) config.stations = config.stations.filter((/** @type {any} */ { at }) => /[PI]/.test(rows[at?.[1]]?.[at?.[0]] ?? ""));
    if (countOf(rows, "C") > 0 && countOf(this.rows, "C") === 0) config.battery ??= {};
  }

  /** @param {Draft[]} from @param {Draft[]} to */
  travel(from, to) {
    const draft = from.pop();
    if (!draft) return;
    to.push({ config: this.config, rows: this.rows });
    // The floor may have got a file of its own since.
    this.show(draft.rows === this.rows && this.rows === this.savedRows && typeof draft.config.map === typeof this.config.map ? draft : { ...draft, config: { ...draft.config, map: this.config.map } });
  }

  undo() {
    this.travel(this.past, this.future);
  }

  redo() {
    this.travel(this.future, this.past);
  }

  /** @param {Draft} draft */
  show(draft) {
    ({ config: this.config, rows: this.rows } = draft);
    this.save();
    this.dispatchEvent(new Event("edit"));
  }

  holdInBrowser() {
    try {
      localStorage.setItem(this.storageKey, JSON.stringify({ stamp: this.stamp, config: this.config, rows: this.rows, notes: this.notes }));
    } catch {
      localStorage.removeItem(this.storageKey); // It is too large, and an older draft would mislead.
    }
  }

  /** Saves follow each other, and each sends all that is not saved yet. */
  save() {
    this.edits++;
    this.holdInBrowser();
    this.saving = this.saving.then(() => this.send(false));
    this.dispatchEvent(new Event("save"));
  }

  /** @param {boolean} overwrite */
  async send(overwrite) {
    if (this.isSaved) return;
    const { name, stamp, config, rows, notes, edits } = this;
    try {
      /** @type {Opened} */
      const saved = await call("save", { name, stamp, config, notes, overwrite, ...(rows !== this.savedRows || overwrite ? { rows } : {}) });
      [this.stamp, this.savedRows, this.savedEdits, this.trouble] = [saved.stamp, rows, edits, ""];
      if (JSON.stringify(this.config.map) === JSON.stringify(config.map)) this.config.map = saved.config.map;
      if (this.isSaved) this.take(saved);
      else this.holdInBrowser();
    } catch (error) {
      this.trouble = messageOf(error);
      if (error instanceof Refusal && error.status === 409) await this.settleConflict();
    }
    this.dispatchEvent(new Event("save"));
  }

  /** Takes the files as they are. A key such as `map` may have given another floor. @param {Opened} opened */
  take(opened) {
    localStorage.removeItem(this.storageKey);
    const rows = !opened.rows || opened.rows.join() === this.rows.join() ? this.rows : opened.rows;
    const isOther = rows !== this.rows || JSON.stringify([opened.config, opened.exits]) !== JSON.stringify([this.config, this.exits]);
    Object.assign(this, { stamp: opened.stamp, config: opened.config, exits: opened.exits, rows, savedRows: rows, savedEdits: this.edits, trouble: "" });
    if (isOther) this.dispatchEvent(new Event("edit"));
    this.check();
  }

  async settleConflict() {
    const advice = note("If you load the files, Undo brings back what you have here.");
    if (await dialogue(`${this.trouble}.`, [advice], "Replace them with mine", () => {}, "Load the files")) return this.send(true);
    this.past.push({ config: this.config, rows: this.rows });
    await attempt(async () => this.take(await call("open", { name: this.name })));
  }

  /** Throws unless the files have all edits. */
  async flush() {
    await (this.saving = this.saving.then(() => this.send(false)));
    if (!this.isSaved) throw new Error(`Your last changes are not saved. ${this.trouble}`);
  }

  /** The floor's faults come at once, and all others after a pause. */
  async check() {
    const { edits } = this;
    const ask = async (/** @type {string} */ kind) => {
      const found = await call("check", { name: this.name, kind }).catch((error) => ({ faults: [messageOf(error)], warnings: [] }));
      if (edits !== this.edits || (kind === "floor" && found.faults.length === 0)) return;
      this.findings = found;
      this.dispatchEvent(new Event("check"));
    };
    clearTimeout(this.checkTimer);
    this.checkTimer = setTimeout(() => ask("config"), PAUSE_FOR_A_CHECK);
    await ask("floor");
  }
}
