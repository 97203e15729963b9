// Short forms for what most users set, and the whole schema for the rest.
import { overview } from "./api.js";
import { button, group, labelled, make, note } from "./dom.js";
import { addToCalendar, entryCard, stationsOf } from "./floor_panel.js";
import { declarationOf, entriesOf, field, fields, toggle } from "./forms.js";

/** @typedef {import("./project.js").Project} Configured */

/** The studio starts no program, so it has no fields for one. */
const PROGRAM_KEYS = /^\$schema$|\.(command|folder|timeout)$/;

/** @param {Configured} project @param {any} entry @param {number} index */
function breakCard(project, entry, index) {
  const stations = stationsOf(project);
  const isClosed = (/** @type {typeof stations[0]} */ { at, name }) => entry.stations === "all" || [entry.stations].flat().some((each) => each === name || String(each) === String(at));
  const close = (/** @type {typeof stations} */ list) => project.set({ [`calendar.${index}.stations`]: list.length === stations.length ? "all" : list.map(({ at, name }) => name ?? at) });
  const choices = stations.map((station) => toggle(station.name ?? `[${station.at.join(", ")}]`, isClosed(station), (isOn) => close(stations.filter((each) => (each === station ? isOn : isClosed(each))))));
  return entryCard(project, "calendar", index, [
    ...fields(project, { Name: `calendar.${index}.name`, From: `calendar.${index}.from`, Until: `calendar.${index}.until` }),
    make("details", {}, make("summary", {}, `Closes ${entry.stations === "all" ? "all" : stations.filter(isClosed).length} stations`), choices),
  ]);
}

/** Times between commas are cut-offs. A number is the seconds from an order's release. @param {Configured} project */
function cutOffField(project) {
  const input = make("input", { name: "cut-offs", value: [project.get("orders.due") ?? []].flat().join(", "), placeholder: "none; as in 12:00, 17:00", onchange: () => {
    const times = input.value.split(/[,;]/).map((time) => time.trim()).filter(Boolean);
    const due = times.length === 0 ? undefined : times[0].includes(":") ? times : Number(times[0]) || times[0];
    project.set({ "orders.due": due, start: project.get("start") ?? (Array.isArray(due) && !project.get("orders.file") ? "06:00" : undefined) });
  } });
  return labelled("Cut-offs", input);
}

/** @param {Configured} project @param {any} section @param {string} prefix @returns {HTMLElement[]} */
function allFields(project, section, prefix) {
  return Object.keys(section.properties).flatMap((name) => {
    const key = prefix + name;
    const declaration = declarationOf(key);
    if (PROGRAM_KEYS.test(key) || declaration["x-only"] === "one-shot") return [];
    const isSection = declaration.type === "object" && declaration.properties;
    return [isSection ? make("details", {}, make("summary", {}, name), allFields(project, declaration, `${key}.`)) : field(project, name, key)];
  });
}

/** @param {Configured} project */
export function settingsPanel(project) {
  const hasOrders = Boolean(project.get("orders"));
  const hasBatteries = Boolean(project.get("battery"));
  return [
    group("Robots", fields(project, { Number: "robots.count", "Top speed": "robots.max_speed", "With a shelf": "robots.loaded.max_speed", Acceleration: "robots.acceleration",
      Braking: "robots.deceleration", "Quarter turn": "robots.turn_90", "Lifting a shelf": "tasks.attach", "Setting it down": "tasks.detach" }),
    toggle("They have batteries", hasBatteries, (isOn) => project.set({ battery: isOn ? {} : undefined })),
    hasBatteries && fields(project, { Battery: "battery.capacity", Charging: "battery.charging" })),
    group("Picking", fields(project, hasOrders
      ? { "For a pick": "orders.pick", "Units in a pick": "orders.units_per_pick", "More for a line": "orders.per_line", "More for an order": "orders.per_order",
        "Open orders": "orders.slots", "A shelf holds": "orders.capacity", "Share orders above": "orders.split" }
      : { "At a station": "tasks.serve" })),
    group("Shifts and cut-offs", fields(project, { Start: "start", Duration: "duration" }), hasOrders && [cutOffField(project), field(project, "Least lead time", "orders.lead")],
      entriesOf(project, "calendar").map((entry, index) => entry.stations && breakCard(project, entry, index)),
      make("p", {}, button("Add a break", () => addToCalendar(project, { name: "Lunch", from: "12:00", until: "12:30", stations: "all" }))),
      note("For shifts, add a break for the hours in which a station has no picker.")),
    group("Prices", fields(project, { "A robot": "costs.robot", "A pick station": "costs.station", "A charger": "costs.charger", "A shelf": "costs.shelf" })),
    make("details", { className: "group" }, make("summary", {}, "All settings"), note("Lists and objects are written as JSON. Point at a field for its meaning."), allFields(project, overview.schema, "")),
  ];
}
