// Fields for config keys. Their types, units, defaults and help come from the schema.
import { overview } from "./api.js";
import { labelled, make } from "./dom.js";

/** @typedef {import("./project.js").Project} Edited */

/** @param {any} entry @returns {any} */
const withoutRef = (entry) => (entry?.$ref ? { ...entry.$ref.split("/").slice(1).reduce((/** @type {any} */ at, /** @type {string} */ part) => at[part], overview.schema), ...entry } : entry);

/** A number in the key is a place in a list. @param {string} key */
export const declarationOf = (key) => key.split(".").reduce((outer, part) => withoutRef(outer.properties?.[part] ?? outer.items), overview.schema);

/** @param {unknown} value */
const shownValue = (value) => (value === undefined ? "" : typeof value === "string" ? value : JSON.stringify(value));

/** What is no JSON is text, as with --set. @param {string} text @param {any} declaration */
function valueIn(text, declaration) {
  if (text.trim() === "") return undefined;
  try {
    return declaration.type === "string" ? text : JSON.parse(text);
  } catch {
    return text.trim();
  }
}

/** An empty one leaves the key at its default. @param {Edited} project @param {string} key */
export function controlFor(project, key) {
  const declaration = declarationOf(key);
  const usual = shownValue(declaration.default ?? declaration["x-default"]).replaceAll("`", "");
  const choices = declaration.type === "boolean" ? ["true", "false"] : declaration.enum;
  const title = declaration.description?.replace(/\[(.*?)\]\([^)]*\)/g, "$1").replaceAll("`", "") ?? "";
  const properties = { name: key, title, value: shownValue(project.get(key)), onchange: () => project.set({ [key]: valueIn(control.value, declaration) }) };
  const control = choices
    ? make("select", properties, make("option", { value: "" }, `default${usual.length < 20 ? ` (${usual})` : ""}`), choices.map((/** @type {string} */ choice) => make("option", {}, choice)))
    : make("input", { ...properties, placeholder: usual, autocomplete: "off", spellcheck: false });
  return control;
}

/** @param {Edited} project @param {string} name @param {string} key */
export const field = (project, name, key) => labelled(name, controlFor(project, key), declarationOf(key)["x-unit"]);

/** Each is a name and a dotted key. @param {Edited} project @param {Record<string, string>} keys */
export const fields = (project, keys) => Object.entries(keys).map(([name, key]) => field(project, name, key));

/** @param {string} name @param {boolean} checked @param {(isOn: boolean) => void} change */
export function toggle(name, checked, change) {
  const box = make("input", { type: "checkbox", checked, onchange: () => change(box.checked) });
  return make("label", { className: "toggle" }, box, name);
}

/** The entries of a list in the config. @param {Edited} project @param {string} key @returns {any[]} */
export const entriesOf = (project, key) => (Array.isArray(project.get(key)) ? project.get(key) : []);
