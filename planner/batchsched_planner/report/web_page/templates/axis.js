// The time axis. It measures elapsed time, so an hour that the clock repeats is there twice.
const [HOUR, DAY, WEEK] = [3600, 86400, 604800];
const A_MONDAY = 4 * DAY; // 5 January 1970
const SHORT_TICKS = [60, 300, 900, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR];
const LONG_TICKS = [DAY, 2 * DAY, WEEK, 2 * WEEK, 4 * WEEK, 13 * WEEK, 52 * WEEK];

// The steps between two others at which the plant's clock reads a multiple of so many seconds.
function clockTicks(seconds, from, to) {
  const ticks = [];
  data.clocks.forEach((clock, n) => {
    const [before, after] = [data.clocks[n - 1], data.clocks[n + 1]];
    const readingAt = (step) => clock.atZero + step * data.secondsPerStep;
    const begins = Math.round(readingAt(before ? Math.max(from, clock.from) : from));
    const ends = Math.round(readingAt(after ? Math.min(to, after.from) : to));
    const repeatedUntil = before ? before.atZero + clock.from * data.secondsPerStep : -Infinity;
    const repeatedFrom = after ? after.atZero + after.from * data.secondsPerStep : Infinity;
    const first = A_MONDAY + Math.ceil((begins - A_MONDAY) / seconds) * seconds;
    for (let reading = first; reading < ends; reading += seconds) {
      // Such as "Mon, 01 Mar 2027 06:00:00 GMT", in every browser and language.
      const [weekday, day, month, year, time] = new Date(1000 * reading).toUTCString().split(/,? /);
      const comesTwice = reading < Math.round(repeatedUntil) || reading >= Math.round(repeatedFrom);
      ticks.push({
        step: (reading - clock.atZero) / data.secondsPerStep,
        day: seconds < 4 * WEEK ? `${weekday} ${Number(day)} ${month}` : `${Number(day)} ${month} ${year}`,
        time: seconds === DAY ? weekday : time.slice(0, 5) + (comesTwice ? ` ${clock.name}` : ""),
      });
    }
  });
  return ticks;
}

// Gives the axis's labels, and the steps at which the chart has a line.
function datedAxis(from, to) {
  const pixelsFor = (seconds) => (seconds / data.secondsPerStep) * view.pixelsPerStep;
  const long = LONG_TICKS.find((seconds) => pixelsFor(seconds) >= 84) ?? LONG_TICKS.at(-1);
  const hasRoomForWeekdays = long > DAY && pixelsFor(DAY) >= 28;
  const short = hasRoomForWeekdays ? DAY : SHORT_TICKS.find((seconds) => pixelsFor(seconds) >= 42);
  const margin = (1.1 * long) / data.secondsPerStep;
  const days = clockTicks(long, from - margin, to + margin);
  const labels = days.slice(0, -1).map((tick, n) =>
    box("day", view.span(tick.step, days[n + 1].step), element("span", "label", tick.day)),
  );
  const hours = short ? clockTicks(short, from, to) : [];
  let freeFrom = -Infinity;
  for (const tick of hours) {
    const left = view.x(tick.step);
    if (left < freeFrom) continue;
    labels.push(box("hour", { left }, tick.time));
    freeFrom = left + textWidth(tick.time);
  }
  return { labels, lines: days.map((tick) => tick.step) };
}

function numberedAxis(from, to) {
  const least = (70 / view.pixelsPerStep) * data.timeStep;
  const power = 10 ** Math.floor(Math.log10(least));
  const every = [1, 2, 5, 10].map((factor) => factor * power).find((length) => length >= least);
  const [labels, lines] = [[], []];
  for (let n = Math.floor((from * data.timeStep) / every); n * every <= to * data.timeStep; n++) {
    const step = (n * every) / data.timeStep;
    lines.push(step);
    labels.push(box("hour", { left: view.x(step) }, `${Number((n * every).toPrecision(12))} ${data.timeUnit}`));
  }
  labels.push(box("day", view.span(data.first, data.last), element("span", "label", "Time from the start")));
  return { labels, lines };
}

function nowLabel() {
  const [step, time] = data.now;
  const text = `Now: ${time}`;
  const width = textWidth(text) + 12;
  const fitsOnTheRight = view.x(step) + width <= view.x(data.last);
  return box("now-label", { left: Math.max(view.x(step) - (fitsOnTheRight ? 1 : width), 0) }, text);
}

// Draws the axis between two steps, and gives the lines that run down from it through the chart.
function drawAxis(from, to) {
  const { labels, lines } = data.clocks.length ? datedAxis(from, to) : numberedAxis(from, to);
  const gridLines = lines.map((step) => box("grid-line", { left: view.x(step) }));
  if (data.now) {
    labels.push(nowLabel());
    gridLines.push(box("now-line", { left: view.x(data.now[0]) }));
  }
  byId("axis").classList.toggle("with-now", Boolean(data.now));
  fill(byId("axis"), labels);
  return gridLines;
}
