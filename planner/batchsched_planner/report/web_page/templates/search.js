// The search, for orders and products, and for units, stages and crews.
const MOST_SUGGESTED = 8;
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/\s+/g, " ");
const wordsOf = (text) => ` ${text.replace(/[^\p{L}\p{N}|]+/gu, " ").trim()} `;
const addressOf = (kind, name) => `#${new URLSearchParams({ [kind]: name })}`;

// Each thing that can be found has its names, the bars that it lights, and a way to suggest it.
function findable(names, bars, suggest) {
  const text = names.map(folded).join(" | ");
  return { name: folded(names[0]), text, words: wordsOf(text), bars, suggest };
}

function suggestion(link, name, kind, more) {
  link.append(element("b", "", name), ` ${kind}`, element("small", "", ...withWholeDates(more)));
  return link;
}

function everythingFindable() {
  const places = [...document.querySelectorAll(".work-list")].map(({ dataset: { kind, name } }) => {
    const bars = data.lanes.filter((lane) => lane[kind === "unit" ? "name" : "crew"] === name).flatMap((lane) => lane.bars);
    const link = () => Object.assign(element("a", ""), { href: addressOf(kind, name) });
    return findable([name, `${kind} ${name}`], bars, () => suggestion(link(), name, kind, "Open its work list"));
  });
  const byStart = data.bars.filter((bar) => bar.state !== "crew").sort((a, b) => a.start - b.start);
  for (const stage of new Set(byStart.map((bar) => bar.stage).filter(Boolean))) {
    const bars = byStart.filter((bar) => bar.stage === stage);
    const next = bars.find((bar) => bar.state !== "done") ?? bars[0];
    places.push(findable([stage, `stage ${stage}`], bars, () => suggestion(linkTo(next), stage, "stage", "See it in the chart")));
  }
  const orders = byStart.filter((bar) => bar.number === bar.in_hand).map((bar) => {
    const more = bar.state_text === "Planned" ? `Planned on ${bar.route.map((each) => data.lanes[each.lane].name).join(" → ")}` : bar.state_text;
    return findable([bar.name, bar.product], bar.route, () => suggestion(linkTo(bar), bar.name, bar.product, more));
  });
  return [...places, ...orders];
}
let findables = null;

// Whole words go first, so that "Mixer 1" does not find "Mixer 10". What has just that name leads.
function thingsThatMatch(query) {
  const phrase = folded(query);
  findables ??= everythingFindable();
  const tests = [
    (thing) => wordsOf(phrase).trim() && thing.words.includes(wordsOf(phrase)),
    (thing) => thing.text.includes(phrase),
    (thing) => phrase.split(" ").every((word) => thing.text.includes(word)),
  ];
  const found = tests.map((test) => findables.filter(test)).find((some) => some.length) ?? [];
  return found.sort((a, b) => (b.name === phrase) - (a.name === phrase));
}

function search() {
  const query = byId("search").value.trim();
  const found = query ? thingsThatMatch(query) : [];
  view.matches = query ? new Set(found.flatMap((thing) => thing.bars)) : null;
  const lines = found.slice(0, MOST_SUGGESTED).map((thing) => thing.suggest());
  lines.push(found.length ? Object.assign(element("a", "", "See the orders in the table"), { href: "#all-orders" }) : element("p", "note", "Nothing matches."));
  fill(byId("found"), lines);
  byId("found").hidden = !query;
  showRows();
  draw();
}

byId("search").addEventListener("input", search);
byId("search").addEventListener("focus", () => (byId("found").hidden = !view.matches));
byId("search").addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  byId("found").querySelector("a")?.click();
  byId("search").blur(); // This puts a phone's keyboard away.
});
