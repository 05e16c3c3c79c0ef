// A table that is wider than the screen becomes a block for each row, so that no column is hidden.
const LONG = 8, LONGEST = 20; // letters in a cell that needs two columns, or the whole row

function labelCells(table) {
  const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
  for (const cell of table.querySelectorAll("td:not([colspan])")) {
    const letters = cell.textContent.length;
    if (cell.cellIndex > 0 || /^[\d.-]/.test(cell.textContent)) {
      cell.dataset.label = headings[cell.cellIndex];
    }
    cell.classList.toggle("long", letters > LONG || headings[cell.cellIndex].length >= 2 * LONG);
    cell.classList.toggle("longest", letters > LONGEST);
  }
}

function fitTables() {
  const holders = [...document.querySelectorAll(".wide")];
  holders.forEach((holder) => holder.classList.remove("stacked"));
  for (const holder of holders.filter((one) => one.scrollWidth > one.clientWidth)) {
    labelCells(holder.querySelector("table"));
    holder.classList.add("stacked");
  }
}

fitTables();
addEventListener("resize", fitTables);
addEventListener("toggle", fitTables, true); // a folded table has no width until it is opened
