// Rejects and breakdowns, which both the operator and the planner report.
import { field, h, select } from "../kit/dom.js";
import { size, unitOf } from "../kit/format.js";
import { reportFrom } from "./reporting.js";

export const wholeNumber = (name, value, min = 1) => h("input", { name, type: "number", min, value, required: true });

/** `likely` are the ids of the parts to offer first. */
export function askAboutRejects(feed, likely = []) {
  const [{ parts }, unit] = [feed.state.scenario, unitOf(feed.state.scenario)];
  const sorted = parts.toSorted((a, b) => likely.includes(b.id) - likely.includes(a.id));
  const choices = sorted.map((part) => [part.id, `${part.id} · ${size(part, unit)}`]);
  const content = [
    field("Part", select(choices, { name: "part" })),
    field("Pieces", wholeNumber("quantity", 1), { hint: "The next replan cuts them again." }),
  ];
  return reportFrom(feed, { title: "Reject pieces", content, label: "Reject" }, ({ part, quantity }) => ({
    type: "pieces_rejected",
    part,
    quantity: Number(quantity),
  }));
}

export function askAboutBreakdown(feed) {
  const hint = "Of working time, as far as you can tell now.";
  const content = field("Down for", wholeNumber("minutes", 30), { unit: "minutes", hint });
  return reportFrom(feed, { title: "The saw is down", content, label: "Report breakdown" }, ({ minutes }) => ({
    type: "saw_down",
    hours: minutes / 60,
  }));
}
