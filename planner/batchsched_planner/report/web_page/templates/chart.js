// The chart's lanes, and moving about in them. Only what is near the screen is drawn, so that a plan
// of thousands of orders stays quick. Sizes are in pixels.
const [lanesWindow, lanes] = [byId("lanes-window"), byId("lanes")];
const [LANE_HEIGHT, ROW_HEIGHT, READABLE_WIDTH] = [82, 39, 70];
const WIDEST_STEP = 2000;
const WIDEST_CHART = 8e6; // Browsers cannot lay out much more.
let drawn = null; // the part of the chart that is drawn
let pointedMarks = [];

for (const unit of data.units) {
  unit.bars = [];
  unit.nameBox = box("lane-name", {}, element("span", "label", unit.name));
}
for (const bar of data.bars) data.units[bar.unit].bars.push(bar);

// A unit's name stands in full above its lane, on as many lines as it needs.
function layOutLanes() {
  view.width = Math.max(lanesWindow.clientWidth, 1);
  lanes.style.setProperty("--window-width", `${view.width}px`);
  fill(lanes, data.units.map((unit) => unit.nameBox));
  const nameHeights = data.units.map((unit) => unit.nameBox.offsetHeight);
  let top = 0;
  data.units.forEach((unit, n) => {
    unit.nameTop = top;
    unit.top = top + nameHeights[n];
    unit.bars.forEach((bar, turn) => {
      bar.top = unit.top + (view.hasRowForEachOrder ? turn * ROW_HEIGHT + 16 : 0);
    });
    unit.height = view.hasRowForEachOrder ? unit.bars.length * ROW_HEIGHT : barHeight();
    top = unit.top + (view.hasRowForEachOrder ? unit.height + 4 : LANE_HEIGHT);
  });
  lanes.style.height = `${top}px`;
}

// The part of the chart that is on the screen, with so many screens more on each side.
function partInView(screens) {
  const [left, width] = [lanesWindow.scrollLeft, view.width];
  const top = -lanes.getBoundingClientRect().top;
  return {
    from: view.stepAt(left - screens * width),
    to: view.stepAt(left + (1 + screens) * width),
    top: top - screens * innerHeight,
    bottom: top + (1 + screens) * innerHeight,
  };
}

function laneBoxes(unit, part) {
  const boxes = [];
  const isNear = (from, to) => to >= part.from && from <= part.to;
  if (unit.top > part.bottom || unit.top + unit.height < part.top) return boxes;
  for (const [from, to] of unit.breaks) {
    const span = view.span(from, to);
    if (isNear(from, to) && span.width >= 2) boxes.push(box("break", { ...span, top: unit.top, height: unit.height }));
  }
  for (const bar of unit.bars) {
    if (view.hasRowForEachOrder) {
      if (bar.top < part.top || bar.top > part.bottom) continue;
      boxes.push(rowName(bar), ...markBoxes(bar));
    }
    if (isNear(bar.cleaning[0]?.[0] ?? bar.start, bar.end)) boxes.push(...cleaningBoxes(bar), barBox(bar));
  }
  return boxes;
}

function draw() {
  drawn = partInView(1);
  const gridLines = drawAxis(drawn.from, drawn.to);
  fill(lanes, [...gridLines, ...data.units.flatMap((unit) => [unit.nameBox, ...laneBoxes(unit, drawn)])]);
  keepLabelsInView();
}

function keepLabelsInView() {
  const left = lanesWindow.scrollLeft;
  const hiddenAbove = byId("chart-head").getBoundingClientRect().bottom - lanes.getBoundingClientRect().top;
  byId("axis-window").scrollLeft = left;
  drawPointedMarks();
  if (!view.hasRowForEachOrder) labelBars(lanes.querySelectorAll(".bar"), left);
  for (const unit of data.units) {
    const slide = view.hasRowForEachOrder ? clamp(hiddenAbove - unit.nameTop, 0, unit.height) : 0;
    unit.nameBox.style.top = `${unit.nameTop + slide}px`;
    unit.nameBox.classList.toggle("slid", slide > 0);
  }
}

// A lane that orders share shows the marks of one order at a time, so none can be taken for another's.
function drawPointedMarks() {
  const bar = view.pointedAt ?? view.chosen;
  for (const mark of pointedMarks) mark.remove();
  pointedMarks = bar && !view.hasRowForEachOrder ? markBoxes(bar) : [];
  lanes.append(...pointedMarks);
}

function followScrolling() {
  const part = partInView(0.25);
  if (part.from < drawn.from || part.to > drawn.to || part.top < drawn.top || part.bottom > drawn.bottom) draw();
  else keepLabelsInView();
}

const scaleForWholePlan = () => view.width / (data.last - data.first);

// The whole plan, unless the labels of the shorter bars would then be far from fitting.
function readableScale() {
  const lengths = data.bars.map((bar) => bar.end - bar.start).sort((a, b) => a - b);
  const wanted = READABLE_WIDTH / (lengths[Math.floor(lengths.length / 4)] || Infinity);
  return wanted < 1.6 * scaleForWholePlan() ? scaleForWholePlan() : wanted;
}

// Sets the scale, and puts this step so many pixels from the left of the window.
function show(pixelsPerStep, step, x) {
  const whole = scaleForWholePlan();
  const closest = Math.min(WIDEST_CHART / (data.last - data.first), Math.max(WIDEST_STEP, 4 * whole));
  view.pixelsPerStep = clamp(pixelsPerStep, whole, closest);
  lanes.style.width = byId("axis").style.width = `${Math.floor(view.x(data.last) + 0.01)}px`;
  lanesWindow.scrollLeft = view.x(step) - x;
  draw();
}

// The chosen bar stays where it is, or else the middle of the window.
function zoom(factor, x) {
  const [left, width] = [lanesWindow.scrollLeft, view.width];
  const chosenX = view.chosen ? view.x(view.chosen.start) - left : -1;
  x ??= chosenX >= 0 && chosenX <= width ? chosenX : width / 2;
  show(factor * view.pixelsPerStep, view.stepAt(left + x), x);
}

function showNow(pixelsPerStep) {
  show(pixelsPerStep, data.now ? data.now[0] : data.first, view.width / 4);
}

function choose(bar) {
  [view.chosen, view.pointedAt] = [bar, null];
  draw();
  drawDetails();
}

function goToBar(bar) {
  const [length, width] = [bar.end - bar.start, view.width];
  const needsRoomForLabel = length > 0 && !view.hasRowForEachOrder;
  const scale = Math.max(view.pixelsPerStep, needsRoomForLabel ? READABLE_WIDTH / length : 0);
  const covered = byId("chart-head").offsetHeight + parseFloat(getComputedStyle(byId("chart-head")).top);
  // As much of the chart above the bar is kept as leaves the bar clear of the details below.
  const above = Math.min(bar.top, Math.max(innerHeight / 5, 40));
  scrollBy(0, lanes.getBoundingClientRect().top + bar.top - above - covered);
  show(scale, bar.start, Math.max((width - length * scale) / 2, 20));
  choose(bar);
}

function pointAt(bar) {
  if (bar === view.pointedAt) return;
  view.pointedAt = bar;
  drawPointedMarks();
  drawDetails();
}

function listenToThePointer() {
  const barUnder = (event) => data.bars[event.target.closest(".bar")?.dataset.number] ?? null;
  let [grabbed, hasDragged] = [null, false];
  // A finger scrolls the chart by itself. Only a mouse needs help to drag it.
  lanes.addEventListener("pointerdown", (event) => {
    hasDragged = false;
    grabbed = event.pointerType === "mouse" ? { x: event.clientX, left: lanesWindow.scrollLeft } : null;
  });
  lanes.addEventListener("pointermove", (event) => {
    if (event.pointerType !== "mouse") return;
    if (event.buttons !== 1 || !grabbed) return pointAt(barUnder(event));
    hasDragged ||= Math.abs(event.clientX - grabbed.x) > 4;
    if (hasDragged) lanesWindow.scrollLeft = grabbed.left + grabbed.x - event.clientX;
  });
  lanes.addEventListener("pointerleave", () => pointAt(null));
  lanes.addEventListener("click", (event) => {
    if (!hasDragged) choose(barUnder(event));
  });
  lanesWindow.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return; // The wheel alone scrolls the page.
    event.preventDefault();
    zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 100), event.clientX - lanesWindow.getBoundingClientRect().left);
  }, { passive: false });
}

function listenToTheTools() {
  const onClick = (id, action) => byId(id)?.addEventListener("click", action);
  onClick("zoom-in", () => zoom(2));
  onClick("zoom-out", () => zoom(0.5));
  onClick("earlier", () => lanesWindow.scrollBy(-0.7 * view.width, 0));
  onClick("later", () => lanesWindow.scrollBy(0.7 * view.width, 0));
  onClick("whole-plan", () => show(scaleForWholePlan(), data.first, 0));
  onClick("to-now", () => showNow(Math.max(view.pixelsPerStep, readableScale())));
  onClick("details", (event) => event.target.matches("button") && choose(null));
  byId("row-each").addEventListener("change", (event) => {
    view.hasRowForEachOrder = event.target.checked;
    if (byId("gantt").getBoundingClientRect().top < 0) byId("chart").scrollIntoView();
    layOutLanes();
    showNow(view.hasRowForEachOrder ? scaleForWholePlan() : readableScale());
    if (view.chosen) goToBar(view.chosen);
  });
}

function startChart() {
  layOutLanes();
  showNow(readableScale());
  drawDetails();
  listenToThePointer();
  listenToTheTools();
  lanesWindow.addEventListener("scroll", followScrolling);
  addEventListener("scroll", followScrolling);
  new ResizeObserver(() => {
    // The chart has no width while the page is being printed.
    if (!lanesWindow.clientWidth || lanesWindow.clientWidth === view.width) return;
    const showedWholePlan = lanes.offsetWidth <= view.width;
    layOutLanes();
    show(showedWholePlan ? 0 : view.pixelsPerStep, view.stepAt(lanesWindow.scrollLeft), 0);
  }).observe(byId("chart-head"));
}
