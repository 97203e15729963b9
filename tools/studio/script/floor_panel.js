// The floor's size, what can be done with a selection, and the names of stations, zones and closures.
import { call } from "./api.js";
import { cellsWith, pasted, pieceOf, plainRows } from "./cells.js";
import { button, dialogue, group, labelled, make, note, numberInput } from "./dom.js";
import { entriesOf, field, fields, toggle } from "./forms.js";

/** @typedef {import("./editor.js").Editor} Drawn @typedef {import("./project.js").Project} Plan */

const LONGEST_SIDE = 4096;

/** Without a selection, the engine leaves an aisle free all round. @param {Drawn} editor */
function fillWithBlocks({ project, selection }) {
  const [columns, rows, aisle] = [2, 5, 1].map((value) => numberInput(value, { min: 1, step: 1 }));
  let isOneWay = false;
  const parts = [note(`Shelves go ${selection ? "into the selection" : "all over the floor"}, but not where they would be in the way or out of reach.`),
    labelled("Shelves across", columns), labelled("Shelves down", rows), labelled("Aisle", aisle, "cells"), toggle("One-way aisles", false, (isOn) => (isOneWay = isOn))];
  return dialogue("Fill with blocks of shelves", parts, "Fill", async () => {
    const area = selection ?? [0, 0, project.rows[0].length - 1, project.rows.length - 1];
    const cleared = pasted(project.rows, pieceOf(project.rows, area).map((row) => row.replace(/[S_]/g, ".")), { x: area[0], y: area[1] });
    const answer = await call("fill", { rows: cleared, block: [columns.valueAsNumber, rows.valueAsNumber], aisle: aisle.valueAsNumber, one_way: isOneWay, area: selection ?? undefined });
    project.edit((draft) => (draft.rows = answer.rows));
  });
}

/** @param {Plan} project @param {string} key @param {object} entry */
export const addEntry = (project, key, entry) => project.set({ [key]: [...entriesOf(project, key), entry] });

/** @param {Plan} project @param {string} key @param {number} index @param {import("./dom.js").Child[]} parts */
export const entryCard = (project, key, index, parts) => make("div", { className: "card" }, parts,
  button("Remove", () => project.set({ [key]: entriesOf(project, key).filter((_, other) => other !== index) }), { className: "quiet" }));

/** Times of day need a clock, which an order file may bring. @param {Plan} project @param {object} entry */
export function addToCalendar(project, entry) {
  project.set({ calendar: [...entriesOf(project, "calendar"), entry], start: project.get("start") ?? (project.get("orders.file") ? undefined : "06:00") });
}

/** @param {Drawn} editor */
function selectionGroup(editor) {
  const { project, selection: area } = editor;
  const disabled = !area;
  return group("Shelves and areas", make("p", { className: "row" },
    button("Fill with blocks…", () => fillWithBlocks(editor), { className: "main" }),
    button("Slow zone", () => addEntry(project, "zones", { name: `Zone ${entriesOf(project, "zones").length + 1}`, area, max_speed: 0.5 }), { disabled }),
    button("Closure", () => addToCalendar(project, { name: "Closure", from: "09:00", until: "10:00", area }), { disabled }),
    button("Copy", () => editor.copy(), { disabled }),
    button("Paste", () => area && editor.paste({ x: area[0], y: area[1] }), { disabled: disabled || editor.copied.length === 0 }),
    button("Erase", () => editor.erase(), { disabled })),
  note(area ? "Drag the selection to move it." : "Drag with Select to choose an area."));
}

/** The calendar names stations, so it follows a new name. @param {Plan} project @param {number[]} at @param {string} name */
function nameStation(project, at, name) {
  project.edit(({ config }) => {
    config.stations ??= [];
    const entry = config.stations.find((/** @type {any} */ each) => String(each.at) === String(at)) ?? config.stations[config.stations.push({ at }) - 1];
    for (const spell of Array.isArray(config.calendar) ? config.calendar : []) {
      if (spell.stations && spell.stations !== "all") spell.stations = [spell.stations].flat().map((each) => (each === entry.name || String(each) === String(at) ? name || at : each));
    }
    entry.name = name || undefined;
  });
}

/** Each with its cell, and its name if it has one. @param {Plan} project */
export const stationsOf = (project) => cellsWith(project.rows, "PI").map((at) => ({ at, name: entriesOf(project, "stations").find((each) => String(each.at) === String(at))?.name }));

/** @param {Plan} project */
function sizeFields(project) {
  const size = [project.rows[0].length, project.rows.length];
  return ["Width", "Depth"].map((name, axis) => {
    const input = numberInput(size[axis], { name, min: 1, max: LONGEST_SIDE, step: 1, onchange: async () => {
      if (!input.reportValidity()) return;
      const [width, depth] = size.map((cells, own) => (own === axis ? input.valueAsNumber : cells));
      const lost = cellsWith(project.rows, "SPIC").filter(([x, y]) => x >= width || y >= depth).length;
      if (lost > 0 && !(await dialogue("Cut the floor?", [note(`${lost} of its shelves, stations and chargers would go.`)], "Cut", () => {}))) input.value = String(size[axis]);
      else project.edit((draft) => (draft.rows = pasted(plainRows(width, depth, "."), draft.rows, { x: 0, y: 0 })));
    } });
    return labelled(name, input, "cells");
  });
}

/** @param {Drawn} editor */
export function floorPanel(editor) {
  const { project } = editor;
  const stations = stationsOf(project).map(({ at, name = "" }) => {
    const input = make("input", { name: `station ${at}`, value: name, placeholder: "name", onchange: () => nameStation(project, at, input.value.trim()) });
    return labelled(`${project.rows[at[1]][at[0]] === "I" ? "Goods in" : "Pick"} [${at.join(", ")}]`, input);
  });
  const areas = [
    ...entriesOf(project, "zones").map((_, index) => entryCard(project, "zones", index, fields(project, { "Slow zone": `zones.${index}.name`, "Top speed": `zones.${index}.max_speed` }))),
    ...entriesOf(project, "calendar").map((entry, index) => entry.area && entryCard(project, "calendar", index,
      fields(project, { Closure: `calendar.${index}.name`, From: `calendar.${index}.from`, Until: `calendar.${index}.until` }))),
  ];
  const { picture } = project.notes;
  const showPicture = async (/** @type {boolean} */ isOn) => {
    picture.hidden = !isOn;
    project.save();
    await editor.painter.loadPicture();
    editor.redraw();
  };
  return [
    selectionGroup(editor),
    group("Size", sizeFields(project), picture
      ? [note(`A cell has ${project.cellSize[0]} m. Another size would stretch the building, so drop the picture again for that.`), toggle("Show the picture", !picture.hidden, showPicture)]
      : field(project, "A cell", "cell_size")),
    group("Stations", stations.length > 0 ? stations : note("Choose Pick station on the left, and click where a picker stands.")),
    areas.some(Boolean) && group("Zones and closures", areas),
  ];
}
