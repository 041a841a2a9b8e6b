// A comparison that is done: its alternatives, and all about the one that is chosen.
import { card, chip, fill, h, link } from "../kit/dom.js";
import { counted } from "../kit/format.js";
import { button } from "../kit/messages.js";
import { reportFrame } from "../kit/report.js";
import { call, download } from "../kit/server.js";
import { reading } from "../orders/reading.js";
import { paperworkPanel } from "../paperwork/panel.js";
import { choice, order, shop } from "../work.js";
import { alternatives } from "./cards.js";
import { markOf, recall, remember } from "./history.js";
import { latenessNotice } from "./lateness.js";
import { release, shopOf } from "./release.js";

const UNPRICED = "Stock without a price counts as 1 for the largest size, so the money is only a guide.";

function actionsFor(job, row) {
  const save = (name, content, type) => download(name, new Blob([content], { type }));
  const isOnTheFloor = shop.get() && shopOf(job, row.name) === shop.get();
  return h(
    "div.actions",
    button("Download plan", () => save("plan.json", JSON.stringify(row.plan, null, 1), "application/json")),
    button("Save report", async () => save("report.html", await call(`jobs/${job}/report`), "text/html")),
    isOnTheFloor
      ? [chip("On the floor", "good"), link("Follow it", "#today", "primary")]
      : button("Release to the floor", () => release(job, row.name), "primary"),
  );
}

/** My shop has no say in the worked example, or in a file that keeps to its own values. */
function wayToChange(job) {
  const isOwn = !reading.draft.usesMyShop && order.get() && recall(job).mark === markOf(order.get().scenario);
  if (isOwn) return h("a", { href: "#orders" }, "These came with the list; choose My shop's in Orders");
  return h("a", { href: "#my-shop" }, "Change these in My shop");
}

function notesOf(comparison) {
  const notes = (comparison.plain_notes ?? comparison.notes).map((note) => h("li", note));
  // A guessed price for the saw is in every cost on show.
  const open = "saw_hour" in comparison.estimates;
  const summary = h("summary", `${counted(notes.length, "note")} on these plans`);
  return notes.length > 0 && h("details", { open }, summary, h("ul", notes));
}

/** Gives the `node`; `load()`, which fetches the report; and `refresh()`, for when the screen is shown again. */
export function comparisonView(job, comparison, scenario) {
  const [head, papers, report] = [h("div.title.chosen"), h("div"), reportFrame("The chosen plan")];
  let chosen = comparison.results.find(({ name }) => name === recall(job).row) ?? comparison.results[0];
  const turnReport = () => report.node.contentWindow?.postMessage({ plan: chosen.title }, "*");

  function choose(row) {
    chosen = row;
    remember(job, { row: row.name });
    if (choice.get()?.job !== job || choice.get().row !== row.name) choice.set({ job, row: row.name });
    fill(head, h("h2", row.title ?? row.name), actionsFor(job, row));
    const bars = comparison.stock_word === "bars";
    fill(papers, card("Paperwork", paperworkPanel({ path: `jobs/${job}`, row: row.name, days: row.days, bars })));
    turnReport();
  }

  report.node.addEventListener("load", turnReport);
  choose(chosen);
  const basis = h("p.aside", comparison.assumptions, " ", wayToChange(job));
  const cards = alternatives(comparison, scenario.currency, chosen, choose);
  const { latePrices } = recall(job);
  const late = latePrices && h("p.notice", latenessNotice(latePrices, scenario.currency));
  const unpriced = scenario.stock.some(({ cost }) => cost == null) && h("p.aside", UNPRICED);
  return {
    node: h("div.stack", late, cards, unpriced, basis, notesOf(comparison), head, report.node, papers),
    load: () => report.show(`jobs/${job}/report`),
    refresh: () => choose(chosen),
  };
}
