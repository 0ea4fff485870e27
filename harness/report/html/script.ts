/** The report's only script: it sorts and filters the class table. All else works without it. */

export const SCRIPT = `
const table = document.getElementById("class");
if (table) {
  const rows = [...table.tBodies[0].rows];
  const headings = [...table.querySelectorAll("th")];
  const collator = new Intl.Collator(undefined, { numeric: true });
  for (const [column, heading] of headings.entries()) {
    heading.addEventListener("click", () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      const compare = heading.classList.contains("number")
        ? (a, b) => a.dataset.value - b.dataset.value
        : (a, b) => collator.compare(a.textContent, b.textContent);
      rows.sort((a, b) => sign * compare(a.cells[column], b.cells[column]));
      table.tBodies[0].append(...rows);
    });
  }
  document.getElementById("filter").addEventListener("input", ({ target }) => {
    const wanted = target.value.trim().toLowerCase();
    for (const row of rows) {
      const words = [...row.cells].filter((cell) => !cell.dataset.value).map((cell) => cell.textContent);
      row.hidden = !words.join(" ").toLowerCase().includes(wanted);
    }
  });
}
`;
