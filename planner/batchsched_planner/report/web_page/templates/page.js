// The table of orders and the work lists.
const ordersBody = byId("orders").tBodies[0];
const workLists = [...document.querySelectorAll(".work-list")];
let mostRows = Number(byId("orders").dataset.rowsAtFirst);

function showRows() {
  let matching = 0;
  for (const row of [...ordersBody.rows]) {
    const matches = !view.matches || data.bars[row.dataset.bar].route.some((bar) => view.matches.has(bar));
    matching += matches;
    row.hidden = !matches || matching > mostRows;
  }
  const [shown, every] = [Math.min(matching, mostRows), ordersBody.rows.length];
  const searched = view.matches ? `, for the search "${byId("search").value.trim()}"` : "";
  byId("rows-shown").textContent = shown === every ? "" : `Showing ${shown} of ${counted(every, "order")}${searched}.`;
  byId("more-rows").hidden = shown === matching;
}

function sortBy(heading) {
  const rising = heading.getAttribute("aria-sort") !== "ascending";
  const names = new Intl.Collator(undefined, { numeric: true });
  const cells = [...ordersBody.rows].map((row) => row.cells[heading.cellIndex]);
  const compare = (a, b) =>
    "value" in a.dataset ? a.dataset.value - b.dataset.value || 0 : names.compare(a.textContent, b.textContent);
  cells.sort((a, b) => (rising ? 1 : -1) * compare(a, b));
  fill(ordersBody, cells.map((cell) => cell.parentNode));
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", rising ? "ascending" : "descending");
  showRows();
}

// On a phone a table has no head, and each cell shows its column's title.
function labelCells(table) {
  const titles = [...table.tHead.lastElementChild.cells].map((cell) => cell.textContent);
  for (const row of table.querySelectorAll("tr[data-bar]")) {
    [...row.cells].forEach((cell, column) => (cell.dataset.label = titles[column]));
  }
}

function showWorkList() {
  const chosen = workLists[byId("list-choice").value];
  for (const list of workLists) list.classList.toggle("unchosen", Boolean(chosen) && list !== chosen);
  byId("print-one").hidden = !chosen;
}

// The address names the chosen unit or crew, so that a bookmark opens the right list.
function openListInAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const number = workLists.findIndex(({ dataset }) => asked.get(dataset.kind) === dataset.name);
  if (number < 0) return;
  byId("list-choice").value = number;
  showWorkList();
  byId("work-lists").scrollIntoView();
}

function printLists(onlyTheChosen) {
  document.body.classList.toggle("print-one", onlyTheChosen);
  window.print();
}

document.addEventListener("click", (event) => {
  if (event.target !== byId("search")) byId("found").hidden = true;
  if (event.target.closest("a")?.href === location.href) openListInAddress(); // No "hashchange" will come.
  const source = event.target.closest("[data-bar]");
  const isCopyingText = !event.target.closest("a") && String(getSelection());
  if (!source || isCopyingText) return;
  event.preventDefault();
  // The browser's Back button then returns to the row.
  history.pushState(null, "");
  goToBar(data.bars[source.dataset.bar]);
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  [byId("found").hidden, view.focused] = [true, null];
  choose(null);
});
byId("more-rows").addEventListener("click", () => {
  mostRows *= 3;
  showRows();
});
for (const heading of byId("orders").tHead.rows[0].cells) heading.addEventListener("click", () => sortBy(heading));
byId("list-choice").addEventListener("change", (event) => {
  const list = workLists[event.target.value]?.dataset;
  showWorkList();
  history.replaceState(null, "", list ? addressOf(list.kind, list.name) : "#work-lists");
});
byId("print").addEventListener("click", () => printLists(false));
byId("print-one").addEventListener("click", () => printLists(true));
addEventListener("afterprint", () => document.body.classList.remove("print-one"));
addEventListener("hashchange", openListInAddress);

document.querySelectorAll(".stacks").forEach(labelCells);
const listNames = [...workLists.map((list) => list.querySelector("h3").textContent), "All lists"];
fill(byId("list-choice"), listNames.map((name, number) => new Option(name, number)));
showWorkList();
showRows();
startChart();
openListInAddress();
document.body.classList.add("drawn");
