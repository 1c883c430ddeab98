// One bar in the chart, with its label, its marks and its details. Sizes are in pixels.
const hasOwnRow = (bar) => view.hasRowForEachOrder && bar.state !== "crew";
const [BAR_HEIGHT, CREW_BAR_HEIGHT] = [50, 62];
const barHeight = (bar) => (hasOwnRow(bar) ? 14 : bar.state === "crew" ? CREW_BAR_HEIGHT : BAR_HEIGHT);
const SIGNS = { done: "✓", on_hold: "◔", running: "►" };
const signsOf = (bar) => (SIGNS[bar.state] ?? "") + (bar.is_at_risk ? "▲" : "") + (bar.has_moved ? "⇄" : "") + (bar.is_new ? "★" : "");
const bareName = (bar) => (bar.short_name === bar.name ? bar.name : bar.short_name.replace(/^…|…$/g, ""));

// A name is never cut off, since two orders might then read the same. It is turned on its side instead.
function barLabel(bar, width) {
  const signs = signsOf(bar);
  const names = [bar.name, bar.short_name, bareName(bar)];
  const room = width - (bar.state === "running" ? 10 : 6);
  const name = [...names.map((each) => `${signs} ${each}`.trim()), ...names].find((text) => textWidth(text) <= room);
  const lines = Math.ceil(textWidth(bareName(bar)) / BAR_HEIGHT);
  if (!name && 11 * lines <= width) return element("div", "label turned", element("b", "", bareName(bar)));
  const label = element("div", "label", element("b", "", name ?? (textWidth(signs) <= room ? signs : "")));
  label.style.maxWidth = `${width}px`;
  if (bar.remark && room >= 24) label.append(element("i", "", bar.remark));
  if (room >= 24 && bar.product !== bar.name) {
    const fitsTwoLines = textWidth(bar.product) <= Math.max(1.7 * room, 90);
    label.append(element("span", "", fitsTwoLines ? bar.product : (bar.short_product ?? bar.product)));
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
    if (room === made.labelledFor || width < 11 || hasOwnRow(bar)) continue;
    made.labelledFor = room;
    made.replaceChildren(barLabel(bar, room));
  }
}

function barBoxes(bar) {
  const made = box(`bar ${bar.state}`, { ...view.span(bar.start, bar.end), top: bar.top, height: barHeight(bar) });
  made.dataset.number = bar.number;
  made.classList.toggle("at-risk", bar.is_at_risk);
  made.classList.toggle("late", bar.is_late);
  made.classList.toggle("chosen", bar === view.chosen);
  made.classList.toggle("unmatched", view.matches !== null && !view.matches.has(bar));
  const boxes = bar.complete > bar.end ? [made, box("wait_after", { ...view.span(bar.end, bar.complete), top: waitTop(bar) })] : [made];
  for (const each of boxes) each.style.setProperty("--colour", bar.colour);
  return boxes;
}

// Waits may overlap, since they hold no unit, so neighbours take turns between two heights.
const waitTop = (bar) => bar.top + barHeight(bar) + (hasOwnRow(bar) ? -8 : 1 + 4 * (bar.number % 2));

// A break fills its lane. A mark within a bar fills the foot of it, and leaves room for the label.
function markBox({ kind, start, end, bar, isWithin }, lane) {
  if (!bar) return box(kind, { ...view.span(start, end), top: lane.top, height: lane.height });
  const [top, height] = isWithin ? [0.8, 0.2] : [0.15, 0.7];
  return box(kind, { ...view.span(start, end), top: bar.top + top * barHeight(bar), height: height * barHeight(bar) });
}

function linkLayer(shown, isLit) {
  const shape = (tag, attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  };
  const edge = (bar, other) => bar.top + (other.top >= bar.top ? barHeight(bar) : 0);
  const layer = shape("svg", { class: "links", width: 1, height: 1 });
  for (const link of shown) {
    const { from, to, kind } = link;
    const ends = { x1: view.x(from.complete), y1: from.complete > from.end ? waitTop(from) + 1 : edge(from, to), x2: view.x(to.start), y2: edge(to, from) };
    layer.append(shape("line", { ...ends, style: `--colour: ${from.colour}`, class: `${kind}${isLit(link) ? " lit" : ""}` }));
  }
  return layer;
}

// It gives the due date, since that may lie far outside the window.
function rowName(bar) {
  const due = datesOf(bar).slice(0, 1).map((date) => date.text);
  const choices = [[bar.name, bar.product, ...due], [bar.short_name, bar.product, ...due], [bar.short_name, ...due]];
  const [name, ...rest] = choices.find((words) => textWidth(words.join()) <= view.width - 30) ?? choices.at(-1);
  const label = element("span", "label", element("b", bar.is_at_risk ? "warning" : "", `${signsOf(bar)} ${name} `), rest.join(", "));
  return box("row-name", { top: bar.top - 16 }, label);
}

// Its order's due date and deadline, soonest first. One outside the window is an arrow at its edge.
function datesOf(bar) {
  const left = byId("lanes-window").scrollLeft;
  return [["due", "◆"], ["deadline", "✕"]]
    .filter(([kind]) => bar[kind] !== null)
    .map(([kind, sign]) => {
      const x = view.x(bar[kind]);
      const arrow = x < left ? "«" : x > left + view.width ? "»" : null;
      const text = `${kind} ${bar[`${kind}_text`]}`;
      return { kind, step: bar[kind], text, isOutside: Boolean(arrow), x: clamp(x, left + 6, left + view.width - 6), sign: arrow ?? sign };
    })
    .sort((a, b) => a.step - b.step);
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
function dateBoxes(bar) {
  const sharesLane = !hasOwnRow(bar);
  const [end, boxes, dates] = [view.x(Math.max(bar.end, bar.complete)), [], datesOf(bar)];
  const line = (left, top, width, height) => box("tie", { left, top, width, height });
  const bottom = bar.top + barHeight(bar);
  const level = sharesLane ? bottom + 23 : bar.top + 6;
  for (const date of dates) {
    const isMissed = date.step < bar.route.at(-1).complete;
    boxes.push(line(Math.min(end, date.x), level, Math.abs(date.x - end), 1));
    boxes.push(box(`mark ${date.kind}${isMissed ? " missed" : ""}`, { left: date.x, top: level - 7 }, date.sign));
  }
  if (sharesLane && dates.length) {
    const { x, kind, text, isOutside } = dates[0];
    boxes.push(line(end - 1, bottom, 1, level - bottom + 1), markName(`${bareName(bar)}: ${isOutside ? text : kind}`, x - 7, x + 7, level - 7, x < end));
  }
  if (bar.likely_end?.length && bar === bar.route.at(-1)) {
    const span = view.span(...bar.likely_end);
    const top = bottom + (sharesLane ? 6 : 0);
    const [from, to] = [Math.min(span.left, end), Math.max(span.left + span.width, end)];
    boxes.push(box("likely", { ...span, top }));
    if (sharesLane) boxes.push(line(end - 1, top - 6, 1, 9), line(from, top + 3, to - from, 1));
    if (sharesLane && to > byId("lanes-window").scrollLeft && from < byId("lanes-window").scrollLeft + view.width) {
      boxes.push(markName(`${bareName(bar)}: likely end`, from, to + 2, top - 3, false));
    }
  }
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
  const heading = element("h3", "", `${bar.name}: ${bar.product} `, element("small", "", ...withWholeDates(bar.state_text)));
  const steps = bar.route.flatMap((each) => {
    const words = `${each.stage || each.remark} on ${data.lanes[each.lane].name}`;
    return [" → ", each === bar ? element("b", "", words) : linkTo(each, words)];
  });
  const route = bar.route.length > 1 ? [element("p", "route", ...steps.slice(1))] : [];
  fill(panel, [heading, ...route, element("dl", "", ...lines)]);
  if (bar === view.chosen) panel.prepend(element("button", "", "Close"));
}
