"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const RED = "#b2182b";
// Plotly reads tags and entities in any text, so names are written as character codes.
const plain = (text) => text.replace(/[&<>$%]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const number = (time) => (data.dated ? Date.parse(time.replace(" ", "T") + "Z") : time);
const lane = (item) => data.units.indexOf(item.unit);
const options = {
  responsive: true,
  displaylogo: false,
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d"]],
  displayModeBar: true,
};

function bars(name, items, from, to, more) {
  return {
    name,
    type: "bar",
    orientation: "h",
    base: items.map((item) => item[from]),
    x: items.map((item) => number(item[to]) - number(item[from])),
    y: items.map(lane),
    hoverinfo: "skip",
    ...more,
  };
}

function marks(name, items, key, shift, marker) {
  return {
    name,
    mode: "markers",
    marker,
    x: items.map((item) => item[key]),
    y: items.map((item) => lane(item) + shift),
    hoverinfo: "text",
    hovertext: items.map((item) => `${name}: ${plain(item.order)}`),
  };
}

function drawGantt() {
  const { orders } = data;
  const having = (key) => orders.filter((order) => order[key] !== null);
  const risky = orders.filter((order) => order.why);
  const ranged = orders.filter((order) => order.low !== order.high);
  const traces = [
    bars("cleaning", orders.filter((o) => o.cleaning_from !== o.cleaning_to), "cleaning_from", "cleaning_to", {
      width: 0.34,
      marker: { color: "white", pattern: { shape: "/", fgcolor: "#555", size: 5 } },
    }),
    bars("order", orders, "start", "end", {
      width: 0.5,
      showlegend: false,
      marker: {
        color: orders.map((order) => order.colour),
        line: { color: orders.map((o) => (o.why ? RED : "white")), width: orders.map((o) => (o.why ? 2 : 0.5)) },
      },
      text: orders.map((order) => plain(order.order)),
      textposition: "inside",
      insidetextanchor: "middle",
      textfont: { color: "black" },
      hoverinfo: "text",
      hovertext: orders.map((order) => order.details.map(plain).join("<br>")),
    }),
    bars("break", data.breaks, "start", "end", { width: 0.6, marker: { color: "rgba(120,120,120,0.35)" } }),
    {
      name: "likely end",
      mode: "lines+markers",
      line: { color: "#08519c", width: 1.5 },
      marker: { symbol: "line-ns-open", size: 5 },
      hoverinfo: "skip",
      x: ranged.flatMap((order) => [order.low, order.high, null]),
      // Neighbours take turns among three heights.
      y: ranged.flatMap((order, n) => Array(3).fill(lane(order) + 0.32 + 0.07 * (n % 3))),
    },
    marks("due", having("due"), "due", -0.35, { symbol: "diamond", color: "#333", size: 7 }),
    marks("deadline", having("deadline"), "deadline", -0.35, { symbol: "x", color: "black", size: 10 }),
    marks("at risk", risky, "end", -0.25, { symbol: "triangle-up", color: RED, size: 10 }),
  ];
  const narrow = window.innerWidth < 600;
  const layout = {
    barmode: "overlay",
    height: 150 + 40 * narrow + data.units.length * (data.units.length > 12 ? 42 : 76),
    margin: { l: 10, r: 10, t: 60, b: 10 },
    uniformtext: { mode: "hide", minsize: 9 },
    hovermode: "closest",
    hoverlabel: { bgcolor: "white", align: "left", font: { size: narrow ? 10 : 13 } },
    legend: { orientation: "h", y: 0, yanchor: "top" },
    xaxis: {
      type: data.dated ? "date" : "linear",
      range: data.range,
      side: "top",
      automargin: true,
      showgrid: true,
      tickformat: data.dated ? "%a %d %b\n%H:%M" : undefined,
      title: { text: data.dated ? "" : `Time (${data.timeUnit})` },
    },
    yaxis: {
      tickvals: data.units.map((_, n) => n),
      ticktext: data.units.map((name) => plain(name.length > 20 ? name.slice(0, 11) + "…" + name.slice(-8) : name)),
      range: [data.units.length - 0.45, -0.55],
      fixedrange: true,
      automargin: true,
      showgrid: false,
      zeroline: false,
    },
    shapes: data.now === null ? [] : [{ type: "line", x0: data.now, x1: data.now, yref: "paper", y0: 0, y1: 1, line: { dash: "dash" } }],
  };
  return Plotly.newPlot("gantt", traces.filter((trace) => trace.x.length), layout, options);
}

function drawCosts() {
  const line = (x, text, dash) => ({
    type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { dash, width: 2 }, name: text, showlegend: true,
  });
  const histogram = { type: "histogram", x: data.costs, histnorm: "percent", marker: { color: "#77aadd" }, name: "scenarios" };
  const layout = {
    height: 280,
    margin: { l: 55, r: 10, t: 10, b: 45 },
    legend: { orientation: "h", y: 1, yanchor: "bottom" },
    showlegend: true,
    xaxis: { title: { text: `Cost (${data.timeUnit})` }, fixedrange: true },
    yaxis: { title: { text: "Share of scenarios (%)" }, fixedrange: true },
    shapes: [line(data.cost.nominal, "nominal", "dot"), line(data.cost.mean, "mean", "solid"), line(data.cost.cvar, "mean of the worst", "dash")],
  };
  return Plotly.newPlot("costs", [histogram], layout, { responsive: true, displayModeBar: false });
}

function sortBy(heading) {
  const body = document.querySelector("#orders tbody");
  const rising = heading.getAttribute("aria-sort") !== "ascending";
  const names = new Intl.Collator(undefined, { numeric: true });
  const cell = (row) => row.cells[heading.cellIndex];
  const compare = (a, b) =>
    "value" in a.dataset ? a.dataset.value - b.dataset.value || 0 : names.compare(a.textContent, b.textContent);
  body.append(...[...body.rows].sort((a, b) => (rising ? 1 : -1) * compare(cell(a), cell(b))));
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", rising ? "ascending" : "descending");
}

const headings = document.querySelectorAll("#orders th");
for (const heading of headings) heading.addEventListener("click", () => sortBy(heading));
headings[1].setAttribute("aria-sort", "descending");
document.getElementById("print").addEventListener("click", () => window.print());
Promise.all([drawGantt(), drawCosts()]).then(() => document.body.classList.add("drawn"));
