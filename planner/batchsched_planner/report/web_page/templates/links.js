// Stages, waits, washes and crews. Only a plant that has some gets this script, which extends the
// functions of the others.
const MOST_LINKS = 100; // With more, only those of the order that is lit are drawn.
const plain = { barBox, barLabel, barsThatMatch, drawDetails, drawPointedMarks, laneBoxes, markBoxes, showRows };
let [focusedBar, linkLayer] = [null, null];

const routes = data.routes.map((numbers) => numbers.map((number) => data.bars[number]));
for (const route of routes) for (const bar of route) bar.route = route;
// A bar of an earlier stage also tells how its order stands.
const OF_THE_ORDER = { "Likely end": "Order's likely end", Due: "Order due", Deadline: "Order's deadline", "At risk": "Order at risk" };
for (const route of routes) {
  const lines = route.at(-1).details.filter(([title]) => title in OF_THE_ORDER);
  for (const bar of route.slice(0, -1)) bar.details.push(...lines.map(([title, text]) => [OF_THE_ORDER[title], text]));
}
const links = data.bars.flatMap((to) => to.waitsFor.map((number) => ({ from: data.bars[number], to })));
for (const unit of data.units) {
  if (unit.title) unit.nameBox.prepend(element("div", "stage-name", element("span", "label", unit.title)));
}

barLabel = (bar, width) => {
  const label = plain.barLabel(bar, width);
  if (bar.namesItsStage && width >= 30) label.firstChild.after(element("i", "", `stage ${bar.stage}`));
  return label;
};

barBox = (bar) => {
  const made = plain.barBox(bar);
  made.classList.toggle("unmatched", view.matches !== null && !view.matches.has(bar.route.at(-1)));
  return made;
};

// An order's dates are measured from the end of its last wait.
markBoxes = (bar) => plain.markBoxes({ ...bar, end: bar.complete });

// A pause within a campaign fills the foot of its bar, and leaves room for the label.
cleaningBoxes = (bar) =>
  bar.pauses.map(([kind, from, to, isWithin]) => {
    const [top, height] = isWithin ? [0.7, 0.3] : [0.15, 0.7];
    const place = { ...view.span(from, to), top: bar.top + top * barHeight(), height: height * barHeight() };
    return box(`pause ${kind.replace("_", "-")}`, place);
  });

// Waits may overlap, since they hold no unit, so neighbours take turns between two heights.
const waitTop = (bar) => bar.top + barHeight() + (view.hasRowForEachOrder ? -8 : 1 + 4 * (bar.number % 2));

laneBoxes = (unit, part) => {
  const boxes = plain.laneBoxes(unit, part);
  for (const bar of unit.bars) {
    const isNear = bar.complete >= part.from && bar.end <= part.to && bar.top >= part.top && bar.top <= part.bottom;
    if (bar.complete === bar.end || !isNear) continue;
    boxes.push(box("wait-after", { ...view.span(bar.end, bar.complete), top: waitTop(bar) }));
    boxes.at(-1).style.setProperty("--colour", bar.colour);
  }
  return boxes;
};

function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

function linkLine({ from, to }, isLit) {
  const edge = (bar, isBelow) => bar.top + (isBelow ? barHeight() : 0);
  return shape("line", {
    x1: view.x(from.complete),
    y1: from.complete > from.end ? waitTop(from) + 1 : edge(from, to.top >= from.top),
    x2: view.x(to.start),
    y2: edge(to, to.top <= from.top),
    style: `--colour: ${from.colour}`,
    class: `${from.route === to.route ? "next-stage" : "after"}${isLit ? " lit" : ""}`,
  });
}

// All the bars of one order are lit, with the lines that lead to them and from them.
drawPointedMarks = () => {
  plain.drawPointedMarks();
  const route = (view.pointedAt ?? focusedBar ?? view.chosen)?.route;
  for (const made of lanes.querySelectorAll(".bar")) {
    made.classList.toggle("lit", data.bars[made.dataset.number].route === route);
  }
  lanes.classList.toggle("one-lit", route?.length > 1);
  const isLit = (link) => link.from.route === route || link.to.route === route;
  const drawsAll = links.length <= MOST_LINKS && !view.hasRowForEachOrder;
  linkLayer?.remove();
  linkLayer = shape("svg", { class: "links", width: 1, height: 1 });
  linkLayer.append(...links.filter((link) => drawsAll || isLit(link)).map((link) => linkLine(link, isLit(link))));
  lanes.prepend(linkLayer);
};

drawDetails = () => {
  plain.drawDetails();
  const bar = view.pointedAt ?? view.chosen;
  if (!bar || bar.route.length === 1) return;
  const steps = bar.route.flatMap((each) => {
    const step = element(each === bar ? "b" : "a", "", `${each.stage} on ${data.units[each.unit].name}`.trim());
    if (each !== bar) [step.href, step.dataset.bar] = ["#chart", each.number];
    return [" → ", step];
  });
  byId("details").append(element("p", "route", ...steps.slice(1)));
};

// The search and the table count orders, for which their last bars stand.
barsThatMatch = (query) => [...new Set(plain.barsThatMatch(query).map((bar) => bar.route.at(-1)))];

showRows = () => {
  plain.showRows();
  const shown = ordersBody.querySelectorAll("tr:not([hidden])").length;
  const searched = view.matches ? `, for the search "${byId("search").value.trim()}"` : "";
  byId("rows-shown").textContent = shown === routes.length ? "" : `Showing ${shown} of ${counted(routes.length, "order")}${searched}.`;
};

for (const [type, isOn] of [["focusin", true], ["focusout", false]]) {
  document.addEventListener(type, (event) => {
    const bar = (isOn && data.bars[event.target.dataset?.bar]) || null;
    if (bar === focusedBar) return;
    focusedBar = bar;
    drawPointedMarks();
  });
}
// A link keeps the focus after a click, but the bar that is chosen next is the one to light.
lanes.addEventListener("pointerdown", () => (focusedBar = null));
document.addEventListener("keydown", (event) => event.key === "Escape" && (focusedBar = null));
