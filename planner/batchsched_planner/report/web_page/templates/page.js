// The search, the table of orders and the work lists.
const MOST_SUGGESTED = 8;
const ordersBody = byId("orders").tBodies[0];
const rowsAtFirst = Number(byId("orders").dataset.rowsAtFirst);
let mostRows = rowsAtFirst;

const withoutAccents = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Those that hold the words as they were typed, or failing that, each of the words somewhere.
function barsThatMatch(query) {
  const phrase = withoutAccents(query);
  const textOf = (bar) => (bar.searchText ??= withoutAccents([bar.order, bar.product, data.units[bar.unit].name].join("\n")));
  let found = data.bars.filter((bar) => textOf(bar).includes(phrase));
  if (!found.length) found = data.bars.filter((bar) => phrase.split(/\s+/).every((word) => textOf(bar).includes(word)));
  const isNamed = (bar) => withoutAccents(bar.order) === phrase;
  return found.sort((a, b) => isNamed(b) - isNamed(a) || a.start - b.start);
}

function suggestion(bar) {
  const where = `${bar.statusText}: ${data.units[bar.unit].name}, from ${bar.startText}`;
  const link = element("a", "", element("b", "", fullName(bar)), ` ${bar.product}`, element("small", "", where));
  link.href = "#chart";
  link.dataset.bar = bar.number;
  return link;
}

function search() {
  const query = byId("search").value.trim();
  const found = query ? barsThatMatch(query) : [];
  view.matches = query ? new Set(found) : null;
  const lines = found.slice(0, MOST_SUGGESTED).map(suggestion);
  if (!found.length) lines.push(element("p", "note", "No order matches."));
  if (found.length > MOST_SUGGESTED) {
    lines.push(element("a", "", `See all ${found.length.toLocaleString("en")} in the table`));
    lines.at(-1).href = "#all-orders";
  }
  fill(byId("found"), lines);
  byId("found").hidden = !query;
  showRows();
  draw();
}

function showRows() {
  let matching = 0;
  for (const row of [...ordersBody.rows]) {
    const matches = view.matches?.has(data.bars[row.dataset.bar]) ?? true;
    matching += matches;
    row.hidden = !matches || matching > mostRows;
  }
  const shown = Math.min(matching, mostRows);
  const searched = view.matches ? `, for the search "${byId("search").value.trim()}"` : "";
  const isEveryRow = shown === data.bars.length;
  byId("rows-shown").textContent = isEveryRow ? "" : `Showing ${shown} of ${counted(data.bars.length, "row")}${searched}.`;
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
  const choice = byId("unit-choice").value;
  document.querySelectorAll(".work-list").forEach((list, unit) => {
    list.classList.toggle("unchosen", choice !== "all" && choice !== String(unit));
  });
  byId("print-one").hidden = choice === "all";
}

// The address names the chosen unit, so that an operator's bookmark opens the right list.
function openListInAddress() {
  const name = new URLSearchParams(location.hash.slice(1)).get("unit");
  const unit = data.units.findIndex((each) => each.name === name);
  if (unit < 0) return;
  byId("unit-choice").value = unit;
  showWorkList();
  byId("work-lists").scrollIntoView();
}

function printLists(onlyTheChosen) {
  document.body.classList.toggle("print-one", onlyTheChosen);
  window.print();
}

document.addEventListener("click", (event) => {
  if (event.target !== byId("search")) byId("found").hidden = true;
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
  byId("found").hidden = true;
  choose(null);
});
byId("search").addEventListener("input", search);
byId("search").addEventListener("focus", () => (byId("found").hidden = !view.matches));
byId("search").addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  byId("found").querySelector("[data-bar]")?.click();
  byId("search").blur(); // This puts a phone's keyboard away.
});
byId("more-rows").addEventListener("click", () => {
  mostRows *= 3;
  showRows();
});
for (const heading of byId("orders").tHead.rows[0].cells) heading.addEventListener("click", () => sortBy(heading));
byId("unit-choice").addEventListener("change", (event) => {
  const unit = data.units[event.target.value];
  showWorkList();
  history.replaceState(null, "", unit ? `#${new URLSearchParams({ unit: unit.name })}` : "#work-lists");
});
byId("print").addEventListener("click", () => printLists(false));
byId("print-one").addEventListener("click", () => printLists(true));
addEventListener("afterprint", () => document.body.classList.remove("print-one"));
addEventListener("hashchange", openListInAddress);

document.querySelectorAll(".stacks").forEach(labelCells);
showRows();
startChart();
openListInAddress();
document.body.classList.add("drawn");
