// The order file: what was read, its columns, the rows to keep, and the day to run.
import { call, upload } from "./api.js";
import { attempt, button, group, labelled, make, note, readable } from "./dom.js";
import { fields } from "./forms.js";

/** @typedef {import("./project.js").Project} Ordered */

/** The keys that say how a file is read. They do not carry over to another. */
const READING_KEYS = ["sheet", "columns", "where", "dates", "decimal", "quotes"];
const FIELD_NAMES = { order: "Order", sku: "Article", quantity: "Quantity", release: "Comes in", due: "Is due" };

/** @param {string} label @param {(files: File[]) => unknown} take @param {Record<string, any>} properties */
export function fileButton(label, take, properties = {}) {
  const input = make("input", { type: "file", hidden: true, ...properties, onchange: () => attempt(() => take([...(input.files ?? [])])) });
  return make("span", {}, button(label, () => input.click()), input);
}

/** @param {Ordered} project @param {File} file */
export async function loadOrders(project, file) {
  const name = await upload(file);
  const dropped = [...READING_KEYS, "scale", "from", "stock", "rate", "lines", "units", "skus", "skew"].map((key) => [`orders.${key}`, undefined]);
  project.set({ ...Object.fromEntries(dropped), "orders.file": name, start: undefined, duration: undefined });
}

/** Asks the engine anew whenever the reading of the file has changed. */
export class OrderReading extends EventTarget {
  /** @param {Ordered} project */
  constructor(project) {
    super();
    /** The report of `inspect`; null while it is being read. @type {any} */
    this.report = null;
    let asked = "";
    const update = async () => {
      const wanted = JSON.stringify([project.get("time_zone"), ["file", "due", ...READING_KEYS].map((key) => project.get(`orders.${key}`))]);
      if (!project.isSaved || wanted === asked || !project.get("orders.file")) return;
      asked = wanted;
      const report = await call("orders", { name: project.name }).catch((error) => ({ faults: [error.message] }));
      if (wanted !== asked) return;
      this.report = report;
      this.dispatchEvent(new Event("change"));
    };
    project.addEventListener("save", update);
    update();
  }
}

/** @param {Ordered} project @param {any} report */
function columnFields(project, report) {
  return Object.entries(FIELD_NAMES).map(([field, name]) => {
    const key = `orders.columns.${field}`;
    const chosen = JSON.stringify(project.get(key)) ?? "";
    const found = report.orders ? report.orders.columns[field]?.join(" + ") ?? "none" : "?";
    const choices = new Map([["", chosen ? "automatic" : `${found} (automatic)`], ...report.head.columns.map((/** @type {string} */ column) => [JSON.stringify(column), column])]);
    if (field !== "order" && field !== "sku") choices.set("null", "the file has none");
    if (!choices.has(chosen)) choices.set(chosen, chosen);
    const select = make("select", { name: key, value: chosen, onchange: () => project.set({ [key]: select.value ? JSON.parse(select.value) : undefined }) },
      [...choices].map(([value, text]) => make("option", { value }, text)));
    return labelled(name, select);
  });
}

/** @param {Ordered} project @param {string[]} columns */
function filterFields(project, columns) {
  const where = project.get("orders.where") ?? {};
  const setWhere = (/** @type {object} */ all) => project.set({ "orders.where": Object.keys(all).length > 0 ? all : undefined });
  const column = make("select", { name: "filter column", "aria-label": "Column" }, columns.map((name) => make("option", { value: name }, name)));
  const relation = make("select", { name: "filter relation", "aria-label": "Relation" }, make("option", {}, "is"), make("option", {}, "is not"));
  const values = make("input", { name: "filter values", "aria-label": "Values, with commas between", placeholder: "North, South" });
  const add = () => {
    const list = values.value.split(",").map((value) => value.trim());
    setWhere({ ...where, [column.value]: relation.value === "is" ? list : { not: list } });
  };
  return [
    ...Object.entries(where).map(([name, rule]) => make("p", { className: "row" }, `${name} is ${rule?.not ? "not " : ""}${[rule?.not ?? rule].flat().map((text) => text || "blank").join(" or ")}`,
      button("Remove", () => setWhere(Object.fromEntries(Object.entries(where).filter(([other]) => other !== name))), { className: "quiet" }))),
    make("p", { className: "row" }, column, relation, values, button("Add", add)),
  ];
}

/** A day runs from the start's time until midnight. @param {Ordered} project @param {any[]} days */
function dayChart(project, days) {
  const start = String(project.get("start") ?? "");
  const [, hours = "06", minutes = "00"] = /(\d\d):(\d\d)/.exec(start) ?? [];
  const most = Math.max(...days.map(({ units }) => units));
  const choose = (/** @type {string} */ day) => project.set({ start: `${day} ${hours}:${minutes}`, duration: 86400 - 3600 * Number(hours) - 60 * Number(minutes), "orders.from": "00:00" });
  const words = (/** @type {any} */ { day, orders, units }) => `${day}: ${readable(orders)} orders, ${readable(units)} units`;
  const chosen = days.find(({ day }) => start.startsWith(day));
  return [
    make("div", { className: "days" }, days.map((each) => button(make("i", { style: `height: ${(100 * each.units) / most}%` }), () => choose(each.day),
      { name: each.day, title: words(each), "aria-label": words(each), "aria-pressed": each === chosen }))),
    note(chosen ? `Chosen is ${words(chosen)}.` : `Units on each day from ${days[0].day} to ${days.at(-1).day}. All are run, unless you choose one.`),
    chosen && button("Run all days", () => project.set({ start: undefined, duration: undefined, "orders.from": undefined }), { className: "quiet" }),
  ];
}

/** @param {any} head */
const headTable = ({ columns, rows }) => make("div", { className: "scroll", tabIndex: 0 }, make("table", {},
  [columns, ...rows].map((row, index) => make("tr", {}, row.map((/** @type {string} */ cell) => make(index === 0 ? "th" : "td", {}, cell))))));

/** @param {Ordered} project @param {any} report */
export function ordersPanel(project, report) {
  const file = project.get("orders.file");
  const chooser = fileButton(file ? "Choose another file…" : "Choose your export…", ([chosen]) => chosen && loadOrders(project, chosen), { name: "orders" });
  if (!file) {
    return [group("Orders", note("A CSV file or a workbook, with a row for each line of an order. You can also drop it on the page."), chooser),
      group("Or generated orders", project.get("orders") ? fields(project, { Rate: "orders.rate", "Lines an order": "orders.lines", Articles: "orders.skus" })
        : button("Generate orders", () => project.set({ orders: {} })))];
  }
  const { orders, head, faults = [] } = report ?? {};
  const leftOut = Object.entries(orders?.left_out ?? {}).map(([reason, { rows }]) => `${readable(rows)} (${reason === "where" ? "by your filter" : reason.replaceAll("_", " ")})`);
  const hasDays = orders?.days.length > 1 && orders.days[0].day.includes("-");
  return [
    group(file, !report && note("Reading…"), faults.map((/** @type {string} */ fault) => make("p", { className: "trouble" }, fault)),
      orders && make("p", { id: "read" }, `${readable(orders.orders)} orders, with ${readable(orders.lines)} lines and ${readable(orders.units)} units of ${readable(orders.skus)} articles.`),
      leftOut.length > 0 && note(`Rows left out: ${leftOut.join(", ")}.`), head && headTable(head), make("p", {}, chooser)),
    hasDays && group("The day", dayChart(project, orders.days)),
    group("Columns", head && columnFields(project, report), fields(project, { Dates: "orders.dates", ...(/\.xlsx$/i.test(file) ? { Sheet: "orders.sheet" } : {}) })),
    head && group("Keep only rows where", filterFields(project, head.columns)),
    group("A peak day", fields(project, { "Times the orders": "orders.scale" })),
  ];
}
