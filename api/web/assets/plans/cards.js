// The alternatives, side by side.
import { chip, h } from "../kit/dom.js";
import { capital, duration, money, number } from "../kit/format.js";

/** Over all replications, where the floor has its luck. */
const meanOf = ({ measures }, key) => measures.replications?.measures[key].mean ?? measures[key];

/** Each is `[label, value, tone]`. */
function figuresOf(row, comparison, currency) {
  const { on_time: onTime = 0, at_risk: atRisk = 0, late = 0 } = row.orders ?? {};
  const [orders, latePieces] = [onTime + atRisk + late, Math.round(meanOf(row, "late_units"))];
  const waiting = meanOf(row, "wait_seconds");
  const hasWaits = comparison.results.some((each) => meanOf(each, "wait_seconds"));
  const ofOrders = `${number(onTime)} of ${number(orders)}${atRisk ? `, ${number(atRisk)} at risk` : ""}`;
  return [
    [capital(comparison.stock_word ?? "stock"), number(meanOf(row, "stock_used"))],
    ["Waste", `${number(meanOf(row, "waste_percent"), 1)} %`],
    ["Saw time", duration(meanOf(row, "saw_seconds"))],
    hasWaits && ["Saw waiting", duration(waiting)],
    orders && ["Orders on time", ofOrders, late ? "bad" : atRisk ? "warn" : "good"],
    row.cost_by_cause?.lateness && ["Of the cost, for lateness", money(row.cost_by_cause.lateness, currency)],
    !orders && latePieces && ["Late pieces", number(latePieces), "bad"],
  ].filter(Boolean);
}

function cardOf(row, comparison, currency, radio) {
  const [winner] = comparison.results;
  const alike = comparison.results.filter((other) => other.same_as === row.name).map(({ title }) => `“${title}”`);
  const extra = row.measured_cost - winner.measured_cost;
  const against = `${money(Math.abs(extra), currency)} ${extra < 0 ? "less" : "more"}`;
  const figures = figuresOf(row, comparison, currency).map(([label, value, tone = ""]) => [
    h("dt", label),
    h(`dd.${tone}`, value),
  ]);
  return h(
    "div.card.alternative",
    h("div.title", h("label", radio, h("strong", row.title ?? row.name)), row === winner && chip("Best", "good")),
    h("p.aside", row.aim ?? ""),
    h("p.cost", h("strong", money(row.measured_cost, currency)), " ", h("span.aside", extra ? against : "in all")),
    h("dl", figures),
    h(
      "div",
      alike.length > 0 && h("p.aside", `${alike.join(" and ")} came out alike.`),
      row.fault && h("p.fault", `It cannot win: ${row.fault}.`),
    ),
  );
}

function failureOf([name, reason], { titles = {} }) {
  return h("div.card.alternative.unmade", h("strong", titles[name] ?? name), h("p", capital(reason)));
}

/** Plans that came out alike share a card. `choose(row)` hears of each change. */
export function alternatives(comparison, currency, chosen, choose) {
  const distinct = comparison.results.filter((row) => !row.same_as);
  const cards = distinct.map((row) => {
    const radio = h("input", { type: "radio", name: "plan", checked: row === chosen, onchange: () => choose(row) });
    return cardOf(row, comparison, currency, radio);
  });
  const failures = Object.entries(comparison.plain_failures ?? comparison.failures).map((failure) =>
    failureOf(failure, comparison),
  );
  const [winner] = comparison.results;
  return [
    h("div.alternatives", { role: "radiogroup", ariaLabel: "Plans to choose from" }, cards, failures),
    h("p.reason", h("strong", `“${winner.title ?? winner.name}” wins. `), comparison.reason ?? comparison.verdict),
  ];
}
