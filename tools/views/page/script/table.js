// Sorting and searching in a table. A cell with `data-value` is sorted by that number.

/** @param {HTMLTableElement} table @param {HTMLInputElement} search */
export function enliven(table, search) {
  const rows = [...table.tBodies[0].rows];
  const headings = [...table.querySelectorAll("th")];
  const byText = new Intl.Collator(undefined, { numeric: true }).compare;

  search.addEventListener("input", () => {
    const wanted = search.value.trim().toLowerCase();
    for (const row of rows) row.hidden = ![...row.cells].some((cell) => cell.textContent?.toLowerCase().includes(wanted));
  });
  headings.forEach((heading, column) => heading.addEventListener("click", () => {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const each of headings) each.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    rows.sort((first, second) => {
      const [a, b] = [first.cells[column], second.cells[column]];
      return sign * (a.dataset.value ? Number(a.dataset.value) - Number(b.dataset.value) : byText(a.textContent ?? "", b.textContent ?? ""));
    });
    table.tBodies[0].append(...rows);
  }));
}
