// What differs from another plan, in cost, load and lots. Every difference is this plan less the other.

const differs = (a, b) => Math.abs(a - b) > 1e-6 * Math.max(1, Math.abs(a), Math.abs(b));
const both = (name) => [...new Set([...plan[name].keys(), ...against[name].keys()])];

function change(ours, theirs, format = figure, lessIsBetter = true) {
  if (!differs(ours, theirs)) return "same";
  return toned(lessIsBetter && (ours < theirs ? "good" : "late"), ours < theirs ? "−" : "+", format(Math.abs(ours - theirs)));
}

function changeTile(id, name, value, format = figure, lessIsBetter = true) {
  const [ours, theirs] = [plan, against].map(value);
  return tile(id, name, change(ours, theirs, format, lessIsBetter), `${format(ours)} here, ${format(theirs)} there`);
}

function costChanges() {
  return card("cost-changes", "Cost", table([...COSTS.map(([name, , label]) => [name, label]), ["total", "total"]], [
    ["", ([, label]) => label],
    ["This plan", ([name]) => money(plan.cost[name]), "number"],
    ["Other", ([name]) => money(against.cost[name]), "number"],
    ["Difference", ([name]) => change(plan.cost[name], against.cost[name], money), "number"],
  ]));
}

function lateChanges() {
  const sides = [plan, against].map((each) => new Map(each.late.map((late) => [late.demand, late])));
  const rows = [...new Map([...sides[1], ...sides[0]]).values()]
    .map((late) => [late, ...sides.map((side) => side.get(late.demand)?.quantity ?? 0)])
    .filter(([, ours, theirs]) => differs(ours, theirs));
  const short = (quantity, { item }) => (quantity ? toned("late", `${amount(quantity, item)} short`) : "not late");
  return rows.length > 0 && card("late-changes", "Late demand that differs", table(rows, [
    ["Demand", ([late, ours]) => (ours && detail ? link("demand", late.demand) : late.demand)],
    ["Item", ([late]) => itemLink(late.item)],
    ["Due", ([late]) => late.date && shortDate(late.date)],
    ["This plan", ([late, ours]) => short(ours, late), "number"],
    ["Other", ([late, , theirs]) => short(theirs, late), "number"],
  ], 6));
}

function loadChanges() {
  const totals = (id, name) => [plan, against].map((each) => sum(each.loadsOf.get(id) ?? [], (load) => load[name]));
  const signature = (each, id) => JSON.stringify(each.loadsOf.get(id)?.map((load) => [load.date, load.hours, load.capacity]));
  const weight = (id) => sum(["hours", "capacity", "overtime"].map((name) => totals(id, name)), ([ours, theirs]) => Math.abs(ours - theirs));
  const changed = both("loadsOf").filter((id) => signature(plan, id) !== signature(against, id)).sort((a, b) => weight(b) - weight(a));
  const drawn = changed.flatMap((id) => resources.filter((resource) => resource.id === id));
  if (!changed.length) return [card("load-changes", "Load", quiet("The load is the same."))];
  return [
    card("load-changes", "Hours, this plan less the other", table(changed, [
      ["Resource", (id) => (plan.loadsOf.has(id) ? link("resource", id) : id)],
      ["Load", (id) => change(...totals(id, "hours"), figure, false), "number"],
      ["Capacity", (id) => change(...totals(id, "capacity"), figure, false), "number"],
      ["Overtime", (id) => change(...totals(id, "overtime")), "number"],
    ], 6)),
    card("load-charts", "Load", loadLegend(["other", "the other plan's load"]),
      paged(drawn, 6, el("div", { class: "charts" }), (resource) => loadFigure(resource, { other: against.loadsOf.get(resource.id) ?? [] }))),
  ];
}

// Two solves number their lots apart, so lots are compared by item and due date.
function lotChanges() {
  const rows = both("lotsOf").flatMap((item) => {
    const sides = [plan, against].map((each) => group(each.lotsOf.get(item) ?? [], (lot) => lot.due));
    return [...new Set(sides.flatMap((side) => [...side.keys()]))]
      .map((due) => [item, due, ...sides.map((side) => sum(side.get(due) ?? [], (lot) => lot.quantity))])
      .filter(([, , ours, theirs]) => differs(ours, theirs));
  }).sort((a, b) => order(a[1], b[1]) || order(a[0], b[0]));
  const quantity = (value, item) => (value ? amount(value, item) : "no lot");
  return card("lot-changes", "Lots that differ, by item and due date", rows.length ? table(rows, [
    ["Item", ([item]) => itemLink(item)],
    ["Due", ([, due]) => shortDate(due)],
    ["This plan", ([item, , ours]) => quantity(ours, item), "number"],
    ["Other", ([item, , , theirs]) => quantity(theirs, item), "number"],
    ["Difference", ([, , ours, theirs]) => change(ours, theirs, figure, false), "number"],
  ], 15) : quiet("The lots are the same."));
}

function compareView() {
  if (!against) return null;
  const [hours, charts] = loadChanges();
  return [
    el("p", {}, "This plan against ", el("b", {}, against.name), ". Each difference is this plan less the other."),
    String(plan.periods) !== String(against.periods) && el("p", { class: "note" }, "The two plans cover different periods, so their totals are not like for like."),
    el("div", { class: "tiles" },
      changeTile("late-change", "Late demands", (each) => each.late.length),
      changeTile("overtime-change", "Overtime hours", (each) => each.overtime),
      changeTile("lots-change", "Lots", (each) => each.lots.length, figure, false),
      changeTile("cost-change", "Cost", (each) => each.cost.total, money)),
    lateChanges(),
    el("div", { class: "halves" }, costChanges(), hours),
    charts,
    lotChanges(),
  ];
}
