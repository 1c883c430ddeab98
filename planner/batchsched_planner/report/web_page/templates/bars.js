// One order in the chart: its bar, its cleaning, and its marks. Sizes are in pixels.
const barHeight = () => (view.hasRowForEachOrder ? 14 : 50);
const fullName = (bar) => (bar.part ? `${bar.order} (${bar.part})` : bar.order);

function signsOf(bar) {
  const status = { done: "✓", running: "►", planned: "" }[bar.status];
  return status + (bar.atRisk ? "▲" : "") + (bar.moved ? "⇄" : "");
}

// An order's name is never cut off, since two orders might then read the same.
function barLabel(bar, width) {
  const signs = signsOf(bar);
  const names = [bar.order, bar.shortOrder];
  const choices = [...names.map((name) => `${signs} ${name}`.trim()), ...names, signs];
  const room = width - (bar.status === "running" ? 10 : 6);
  const name = choices.find((text) => textWidth(text) <= room);
  const label = element("div", "label", element("b", "", name ?? ""));
  label.style.maxWidth = `${width}px`;
  if (bar.part && textWidth(bar.part) <= room) label.append(element("i", "", bar.part));
  if (room >= 24 && bar.product !== bar.order) {
    const fitsTwoLines = textWidth(bar.product) <= Math.max(1.7 * room, 90);
    label.append(element("span", "", fitsTwoLines ? bar.product : bar.shortProduct));
  }
  return label;
}

// A bar that is partly out of the window is labelled for the part that shows.
function labelBars(barBoxes, windowLeft) {
  for (const made of barBoxes) {
    const bar = data.bars[made.dataset.number];
    const { left, width } = view.span(bar.start, bar.end);
    const showing = Math.min(left + width, windowLeft + view.width) - Math.max(left, windowLeft);
    const room = Math.floor(showing > 0 ? showing : Math.min(width, view.width));
    if (room === made.labelledFor || width <= 14) continue;
    made.labelledFor = room;
    made.replaceChildren(barLabel(bar, room));
  }
}

function barBox(bar) {
  const place = { ...view.span(bar.start, bar.end), top: bar.top, height: barHeight() };
  const made = box(`bar ${bar.status}`, place);
  made.dataset.number = bar.number;
  made.style.setProperty("--colour", bar.colour);
  made.classList.toggle("at-risk", bar.atRisk);
  made.classList.toggle("finished-late", bar.finishedLate);
  made.classList.toggle("chosen", bar === view.chosen);
  made.classList.toggle("unmatched", view.matches !== null && !view.matches.has(bar));
  return made;
}

function cleaningBoxes(bar) {
  const place = { top: bar.top + 0.15 * barHeight(), height: 0.7 * barHeight() };
  return bar.cleaning.map(([from, to]) => box("cleaning", { ...view.span(from, to), ...place }));
}

function rowName(bar) {
  const names = [[fullName(bar), bar.product], [bar.shortOrder, bar.product]];
  const room = view.width - 40;
  const [order, product] = names.find((pair) => textWidth(pair.join()) <= room) ?? [bar.shortOrder, bar.shortProduct];
  const label = element("span", "label", element("b", bar.atRisk ? "warning" : "", `${signsOf(bar)} ${order} `), product);
  return box("row-name", { top: bar.top - 16 }, label);
}

// The due date and the deadline, soonest first. One outside the chart is an arrow at its edge.
function datesOf(bar) {
  const dates = [
    { name: "due", step: bar.due, sign: "◆" },
    { name: "deadline", step: bar.deadline, sign: "✕" },
  ];
  return dates
    .filter((date) => date.step !== null)
    .sort((a, b) => a.step - b.step)
    .map((date) => ({
      ...date,
      x: clamp(view.x(date.step), 6, view.x(data.last) - 6),
      sign: date.step < data.first ? "«" : date.step > data.last ? "»" : date.sign,
    }));
}

// Words beside a stretch of the chart, on the side that is asked for if they have room there.
function markName(text, from, to, top, prefersLeft) {
  const width = textWidth(text) + 8;
  const { scrollLeft } = byId("lanes-window");
  const hasRoomLeft = from - width >= scrollLeft;
  const hasRoomRight = to + width <= scrollLeft + view.width;
  const goesLeft = prefersLeft ? hasRoomLeft : !hasRoomRight;
  const left = clamp(goesLeft ? from - width : to, scrollLeft, scrollLeft + view.width - width);
  return box("mark-name", { left, top }, text);
}

// In a row of its own, an order's marks are level with its bar. In a lane that it shares they are
// below the bar, and carry the order's name.
function markBoxes(bar) {
  const sharesLane = !view.hasRowForEachOrder;
  const [end, boxes, dates] = [view.x(bar.end), [], datesOf(bar)];
  const line = (left, top, width, height) => box("tie", { left, top, width, height });
  const bottom = bar.top + barHeight();
  const level = sharesLane ? bottom + 23 : bar.top + 6;
  for (const date of dates) {
    boxes.push(line(Math.min(end, date.x), level, Math.abs(date.x - end), 1));
    boxes.push(box(`mark ${date.name}${date.step < bar.end ? " missed" : ""}`, { left: date.x, top: level - 7 }, date.sign));
  }
  if (sharesLane && dates.length) {
    const xs = dates.map((date) => date.x);
    const text = `${bar.shortOrder}: ${dates.map((date) => date.name).join(", then ")}`;
    boxes.push(line(end - 1, bottom, 1, level - bottom + 1));
    boxes.push(markName(text, Math.min(...xs, end) - 7, Math.max(...xs, end) + 7, level - 7, xs[0] < end));
  }
  if (bar.likelyEnd) {
    const span = view.span(...bar.likelyEnd);
    const top = bottom + (sharesLane ? 6 : 0);
    boxes.push(box("likely", { ...span, top }));
    if (sharesLane) {
      const [from, to] = [Math.min(span.left, end), Math.max(span.left + span.width, end)];
      boxes.push(line(end - 1, top - 6, 1, 9), line(from, top + 3, to - from, 1));
      boxes.push(markName(`${bar.shortOrder}: likely end`, from, to + 2, top - 3, false));
    }
  }
  for (const made of boxes) made.dataset.marks = bar.number;
  return boxes;
}

// A line would otherwise break at a date's hyphens.
const withWholeDates = (text) => text.split(/(\d{4}-\d\d-\d\d)/).map((part, n) => (n % 2 ? element("time", "", part) : part));

function drawDetails() {
  const [panel, bar] = [byId("details"), view.pointedAt ?? view.chosen];
  panel.classList.toggle("in-use", bar !== null);
  panel.classList.toggle("pinned", bar !== null && bar === view.chosen);
  if (!bar) {
    const hint = "Point at a bar, or tap it, for its due date, its likely end and the rest. Drag sideways to move in time.";
    return fill(panel, [element("p", "note", hint)]);
  }
  const lines = bar.details.map(([title, text]) => element("div", "", element("dt", "", title), element("dd", "", ...withWholeDates(text))));
  const heading = element("h3", "", `${fullName(bar)}: ${bar.product} `, element("small", "", bar.statusText));
  fill(panel, [heading, element("dl", "", ...lines)]);
  if (bar === view.chosen) panel.prepend(element("button", "", "Close"));
}
