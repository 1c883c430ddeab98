// The chart's lanes, and moving about in them. Only what is near the screen is drawn, so that a plan
// of thousands of orders stays quick. Sizes are in pixels.
const [lanesWindow, lanes] = [byId("lanes-window"), byId("lanes")];
const [LANE_HEIGHT, ROW_HEIGHT, READABLE_WIDTH] = [82, 39, 70];
const WIDEST_STEP = 2000;
const WIDEST_CHART = 8e6; // Browsers cannot lay out much more.
let drawn = null; // the part of the chart that is drawn
let overlay = []; // what is drawn anew as the window or the pointer moves

for (const lane of data.lanes) {
  lane.nameBox = box("lane-name", {}, element("span", "label", lane.name));
  if (lane.title) lane.nameBox.prepend(element("div", "group-name", element("span", "label", lane.title)));
}

// A unit's name stands in full above its lane, on as many lines as it needs.
function layOutLanes() {
  view.width = Math.max(lanesWindow.clientWidth, 1);
  lanes.style.setProperty("--window-width", `${view.width}px`);
  fill(lanes, data.lanes.map((lane) => lane.nameBox));
  const nameHeights = data.lanes.map((lane) => lane.nameBox.offsetHeight);
  let top = 0;
  data.lanes.forEach((lane, n) => {
    const hasRows = view.hasRowForEachOrder && lane.name !== "";
    lane.nameTop = top;
    lane.top = top + nameHeights[n];
    lane.bars.forEach((bar, turn) => (bar.top = lane.top + (hasRows ? turn * ROW_HEIGHT + 16 : 0)));
    lane.height = hasRows ? lane.bars.length * ROW_HEIGHT : lane.name ? BAR_HEIGHT : CREW_BAR_HEIGHT;
    top = lane.top + (hasRows || !lane.name ? lane.height + 4 : LANE_HEIGHT);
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

function laneBoxes(lane, part) {
  if (lane.top > part.bottom || lane.top + lane.height < part.top) return [];
  const isLevel = (bar) => !bar || !hasOwnRow(bar) || (bar.top >= part.top && bar.top <= part.bottom);
  const isNear = (from, to) => to >= part.from && from <= part.to;
  const bars = lane.bars.filter(isLevel);
  drawn.rows.push(...bars.filter(hasOwnRow));
  return [
    ...bars.filter(hasOwnRow).map(rowName),
    ...bars.filter((bar) => isNear(bar.start, Math.max(bar.end, bar.complete))).flatMap(barBoxes),
    ...lane.marks.filter((mark) => isLevel(mark.bar) && isNear(mark.start, mark.end)).map((mark) => markBox(mark, lane)),
  ];
}

function draw() {
  drawn = { ...partInView(1), rows: [] };
  const gridLines = drawAxis(drawn.from, drawn.to);
  fill(lanes, [...gridLines, ...data.lanes.flatMap((lane) => [lane.nameBox, ...laneBoxes(lane, drawn)])]);
  keepLabelsInView();
}

function keepLabelsInView() {
  const left = lanesWindow.scrollLeft;
  const hiddenAbove = byId("chart-head").getBoundingClientRect().bottom - lanes.getBoundingClientRect().top;
  byId("axis-window").scrollLeft = left;
  drawOverlay();
  labelBars(lanes.querySelectorAll(".bar"), left);
  for (const lane of data.lanes) {
    const slide = view.hasRowForEachOrder && lane.name ? clamp(hiddenAbove - lane.nameTop, 0, lane.height) : 0;
    lane.nameBox.style.top = `${lane.nameTop + slide}px`;
    lane.nameBox.classList.toggle("slid", slide > 0);
  }
}

// A lane that orders share shows the dates of one order at a time, so none can be taken for another's.
// All the bars of that order are lit, with the lines that lead to them and from them.
function drawOverlay() {
  const bar = view.pointedAt ?? view.focused ?? view.chosen;
  const isOfOrder = (other) => other.route[0] === bar?.route[0];
  const isLit = (link) => isOfOrder(link.from) || isOfOrder(link.to);
  const shown = links.filter((link) => isLit(link) || (link.isDrawn && !view.hasRowForEachOrder));
  for (const made of lanes.querySelectorAll(".bar")) made.classList.toggle("lit", isOfOrder(data.bars[made.dataset.number]));
  lanes.classList.toggle("one-lit", bar?.route.length > 1);
  for (const made of overlay) made.remove();
  overlay = [linkLayer(shown, isLit), ...(bar && !view.hasRowForEachOrder ? [bar] : drawn.rows).flatMap(dateBoxes)];
  lanes.prepend(...overlay);
}

function followScrolling() {
  const part = partInView(0.25);
  if (part.from < drawn.from || part.to > drawn.to || part.top < drawn.top || part.bottom > drawn.bottom) draw();
  else keepLabelsInView();
}

const scaleForWholePlan = () => view.width / (data.last - data.first);

// The whole plan, unless the labels of the shorter bars would then be far from fitting.
function readableScale() {
  const lengths = data.bars.filter((bar) => bar.state !== "crew").map((bar) => bar.end - bar.start).sort((a, b) => a - b);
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
  drawDetails();
  if (bar) keepInSight(bar);
  draw();
}

// The page scrolls until the bar and its dates lie between the axis and the details.
function keepInSight(bar) {
  const covered = byId("chart-head").offsetHeight + parseFloat(getComputedStyle(byId("chart-head")).top);
  const top = lanes.getBoundingClientRect().top + bar.top;
  const tooLow = top + LANE_HEIGHT - (innerHeight - byId("details").offsetHeight);
  scrollBy(0, Math.min(Math.max(tooLow, 0), top - covered - Math.min(bar.top, 45)));
}

function goToBar(bar) {
  const [length, width] = [bar.end - bar.start, view.width];
  const scale = Math.max(view.pixelsPerStep, length > 0 && !hasOwnRow(bar) ? READABLE_WIDTH / length : 0);
  byId("chart").scrollIntoView();
  show(scale, bar.start, Math.max((width - length * scale) / 2, 20));
  choose(bar);
}

function pointAt(bar) {
  if (bar === view.pointedAt) return;
  view.pointedAt = bar;
  drawOverlay();
  drawDetails();
}

function listenToThePointer() {
  const barUnder = (event) => data.bars[event.target.closest(".bar")?.dataset.number] ?? null;
  let [grabbed, hasDragged] = [null, false];
  // A finger scrolls the chart by itself. Only a mouse needs help to drag it.
  lanes.addEventListener("pointerdown", (event) => {
    [hasDragged, view.focused] = [false, null]; // A link keeps the focus after a click.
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
    choose(view.chosen);
  });
  for (const type of ["focusin", "focusout"]) {
    document.addEventListener(type, (event) => {
      view.focused = (type === "focusin" && data.bars[event.target.dataset?.bar]) || null;
      drawOverlay();
    });
  }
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
