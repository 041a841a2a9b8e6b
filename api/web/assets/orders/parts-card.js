// The parts of a scenario or a PTX job, which has no list to mend.
import { card, h } from "../kit/dom.js";
import { size, unitOf } from "../kit/format.js";
import { longTable } from "../kit/table.js";

const COLUMNS = [
  { title: "Part", cell: ({ id }) => id },
  { title: "Material", cell: ({ material }) => material ?? "" },
  { title: "Size", cell: (part) => size(part, part.unit), figures: true },
  { title: "Remark", cell: remarkOn },
];

function remarkOn({ width, rotate, edges = [] }) {
  const bands = [...new Set(edges.filter(Boolean))].map((band) => `banded with ${band}`);
  return [...(width && rotate === false ? ["grain along the length"] : []), ...bands].join(", ");
}

/** Gives the `node` and `show()`. */
export function partsCard(reading) {
  const table = longTable(COLUMNS, { label: "Parts" });
  const search = h("input", { type: "search", ariaLabel: "Search the parts", placeholder: "Search", oninput: show });
  const note = h("p.note", "To change these, edit the file and drop it here again.");
  const node = card(null, h("div.title", h("h2", "Parts"), search), table.node, note);

  function show() {
    const scenario = reading.account?.scenario;
    node.hidden = !scenario || Boolean(reading.list("parts"));
    if (node.hidden) return;
    const parts = scenario.parts.map((part) => ({ ...part, unit: unitOf(scenario) }));
    const wanted = search.value.trim().toLowerCase();
    table.show(parts.filter((part) => COLUMNS.some(({ cell }) => cell(part).toLowerCase().includes(wanted))));
  }

  return { node, show };
}
