const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

// A bar stands for a campaign or, in a crew's lane, for a cleaning.
data.bars.forEach((bar, number) => Object.assign(bar, { number, route: bar.route.map((each) => data.bars[each]) }));
for (const lane of data.lanes) [lane.bars, lane.marks] = [[], []];
for (const bar of data.bars) data.lanes[bar.lane].bars.push(bar);
for (const [kind, lane, start, end, bar, isWithin] of data.marks) data.lanes[lane].marks.push({ kind, start, end, bar: data.bars[bar], isWithin });
const links = data.links.map(([from, to, kind, isDrawn]) => ({ from: data.bars[from], to: data.bars[to], kind, isDrawn }));

// Everything is built with this. It adds strings as text, so no name is ever read as HTML.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function linkTo(bar, ...children) {
  const link = element("a", "", ...children);
  [link.href, link.dataset.bar] = ["#chart", bar.number];
  return link;
}

// A box at a place in the chart, given in pixels.
function box(className, place, ...children) {
  const made = element("div", className, ...children);
  for (const [side, pixels] of Object.entries(place)) made.style[side] = `${pixels}px`;
  return made;
}

// Spreading a list into `replaceChildren` would fail for a very long one.
function fill(parent, children) {
  const fragment = document.createDocumentFragment();
  for (const child of children) fragment.append(child);
  parent.replaceChildren(fragment);
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "bold 11px system-ui, sans-serif";
const textWidth = (text) => ruler.measureText(text).width;

// What part of the plan the chart shows. Times are in steps.
const view = {
  pixelsPerStep: 1,
  width: 1, // of the window on the chart, in pixels
  hasRowForEachOrder: false,
  chosen: null, // the bar that was clicked
  pointedAt: null,
  focused: null, // the bar whose link has the keyboard's focus
  matches: null, // the bars that the search found
  x(step) {
    return (step - data.first) * this.pixelsPerStep;
  },
  stepAt(x) {
    return data.first + x / this.pixelsPerStep;
  },
  span(from, to) {
    return { left: this.x(from), width: Math.max(this.x(to) - this.x(from), 1) };
  },
};
