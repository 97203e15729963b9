// Sorting and searching in the table of orders. A cell with `data-value` is sorted by that number.

/** @param {HTMLTableElement} table @param {HTMLInputElement} search @param {Element} status */
export function enliven(table, search, status) {
  const rows = [...table.tBodies[0].rows];
  const headings = [...table.querySelectorAll("th")];
  const byText = new Intl.Collator(undefined, { numeric: true }).compare;

  // The style sheet applies the search to the screen alone, so a print has all late orders.
  search.addEventListener("input", () => {
    const wanted = search.value.trim().toLowerCase();
    let count = 0;
    for (const row of rows) {
      const fits = [...row.cells].some((cell) => cell.textContent?.toLowerCase().includes(wanted));
      row.classList.toggle("found", fits && wanted !== "");
      row.classList.toggle("passed-over", !fits);
      count += fits ? 1 : 0;
    }
    status.textContent = wanted === "" ? "" : `${count} of ${rows.length} orders fit.`;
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
