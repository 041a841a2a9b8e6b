// The screen "Run a shop".
import { $, attempt, button, call, download, element, follow, number, showReport, table } from "./client.js";

const MOST_ROWS = 500;
const CONFIRMATIONS = {
  order_added: (event) => `The order for ${event.quantity} × ${event.item} is entered.`,
  saw_down: (event) => `${event.hours} hours of the saw are lost.`,
  pieces_rejected: (event) => `${event.quantity} × ${event.part} are rejected.`,
  run_finished: (event) => `Run ${event.run} is finished.`,
  period_closed: () => "The period is closed.",
};
let shop = null;

const randomId = () =>
  [...crypto.getRandomValues(new Uint8Array(4))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
/** A period's date where the calendar gives it one. */
const when = (period) => shop.scenario.calendar?.period_ends?.[period - 1] ?? `${period}`;
const say = (...content) => $("#news").replaceChildren(...content);

function fill(select, names) {
  const chosen = select.value;
  select.replaceChildren(...names.map((name) => element("option", { value: name, selected: name === chosen }, name)));
}

function piecesOf(pattern) {
  const counts = new Map();
  for (const { part } of pattern.placements) counts.set(part, (counts.get(part) ?? 0) + 1);
  return [...counts].map(([part, count]) => `${count} × ${part}`).join(", ");
}

async function refresh(id = shop.id) {
  shop = await call(`shops/${id}`);
  const patterns = new Map(shop.plan?.patterns.map((pattern) => [pattern.id, pattern]));
  const runs = (shop.plan?.periods ?? []).flatMap((period, index) =>
    period.runs.map((run) => ({ ...run, period: index + 1 })),
  );
  const isDone = (run) => shop.work_done[run.id]?.sheets === run.count;
  const runRows = runs
    .filter((run) => run.period >= shop.period || !isDone(run))
    .slice(0, MOST_ROWS)
    .map((run) => [
      when(run.period),
      run.id,
      piecesOf(patterns.get(run.pattern)),
      number(run.count),
      isDone(run) ? "done" : button("Finish", () => report({ type: "run_finished", run: run.id })),
    ]);
  $("#shop-runs").replaceChildren(table(["Period", "Run", "Pieces from each", "Count", ""], runRows, 3));
  const orders = shop.orders
    .toSorted((a, b) => a.due - b.due)
    .slice(0, MOST_ROWS)
    .map((order) => [
      order.due < shop.period ? element("span", { className: "failed" }, `${when(order.due)}, late`) : when(order.due),
      order.line ? [order.id, order.customer].filter(Boolean).join(", ") : "",
      order.item,
      number(order.quantity),
      number(shop.inventory[order.item]),
      button(order.line ? "Cancel order" : "Cancel", () => report({ type: "order_cancelled", order: order.id })),
    ]);
  $("#orders").replaceChildren(table(["Due", "Order", "Item", "Quantity", "In stock", ""], orders, 3));
  const openOrders = new Set(shop.orders.map((order) => order.id)).size;
  $("#shop-state").textContent =
    `Period ${shop.period}${when(shop.period) === `${shop.period}` ? "" : `, to ${when(shop.period)}`}. ${runs.filter(isDone).length} of ${runs.length} runs are finished, and ${openOrders} orders are open.`;
  $("#plan-title").textContent = shop.version ? `Current plan: version ${shop.version}` : "No plan yet";
  fill($("#floor [name=item]"), Object.keys(shop.inventory));
  fill(
    $("#floor [name=part]"),
    shop.scenario.parts.map((part) => part.id),
  );
  $("#floor [name=due]").value = shop.period;
  $("#floor").hidden = $("#shop-results").hidden = false;
}

async function report(event) {
  await call(`shops/${shop.id}/events`, { events: [{ id: randomId() + randomId(), ...event }] });
  await refresh();
  say(`${CONFIRMATIONS[event.type]?.(event) ?? "The order is cancelled."} Replan to take it into account.`);
}

async function showVersion(wanted) {
  const path = `shops/${shop.id}/plans`;
  const [versions, version] = await Promise.all([call(path), call(`${path}/${wanted}`)]);
  $("#versions").replaceChildren(
    ...versions.map(({ version: each, stale }) =>
      Object.assign(
        button(`Version ${each}${stale ? " (stale)" : ""}`, () => showVersion(each)),
        { role: "tab", ariaSelected: each === wanted },
      ),
    ),
  );
  const { total_cost: cost, late_units: late } = version.forecast;
  say(
    `Version ${wanted}: ${version.summary} The work that is left is forecast to cost ${number(cost, 2)}, with ${number(late)} late units. `,
    ...version.plan.notes.map((note) => `${note} `),
    button("Download plan", () =>
      download(`plan-${wanted}.json`, JSON.stringify(version.plan, null, 1), "application/json"),
    ),
  );
  const patterns = new Map(version.plan.patterns.map((pattern) => [pattern.id, piecesOf(pattern)]));
  const slot = (place) => (place ? `${number(place.count)} in period ${place.period}` : "–");
  const rows = version.changes.runs
    .slice(0, MOST_ROWS)
    .map(({ run, pattern, change, before, after }) => [
      run,
      change,
      patterns.get(pattern) ?? pattern,
      slot(before),
      slot(after),
    ]);
  const isWorthShowing = rows.length && wanted > 1;
  $("#changes").replaceChildren(
    ...(isWorthShowing ? [table(["Run", "Change", "Pieces from each", "Before", "After"], rows, 3)] : []),
  );
  await showReport($("#forecast"), `${path}/${wanted}/report`);
}

async function replan() {
  const [start, { id }] = [$("#replan button"), shop];
  start.disabled = true;
  try {
    const started = await call(`shops/${id}/replan`, { freeze: Number($("#replan [name=freeze]").value) });
    const job = await follow(started.id, ({ progress, status }) => say(element("progress"), progress || status));
    say();
    if (job.status !== "done") throw new Error(job.error ?? "The replan was cancelled.");
    if (shop.id !== id) return;
    await refresh();
    await showVersion(job.result.version);
  } finally {
    start.disabled = false;
  }
}

async function open() {
  if (!location.hash.startsWith("#shops")) return;
  const shops = await call("shops");
  const id = location.hash.split("/")[1] ?? shop?.id ?? shops[0]?.id;
  $("#shop").replaceChildren(
    ...shops.map((each) =>
      element(
        "option",
        { value: each.id, selected: each.id === id },
        `${each.name || "Shop"} (${each.id.slice(0, 4)})`,
      ),
    ),
  );
  if (!id) return;
  for (const stale of ["#versions", "#changes", "#news"]) $(stale).replaceChildren();
  $("#forecast").hidden = true;
  await refresh(id);
  await (shop.version ? showVersion(shop.version) : replan());
}

for (const form of document.querySelectorAll("[data-event]")) {
  form.onsubmit = attempt(async () => {
    const event = { type: form.dataset.event };
    for (const field of form.querySelectorAll("[name]"))
      event[field.name] = field.type === "number" ? Number(field.value) : field.value;
    if (event.type === "order_added") event.order = `rush-${randomId()}`;
    await report(event);
    for (const field of form.querySelectorAll("[name=quantity], [name=hours]")) field.value = "";
  });
}
$("#replan").onsubmit = attempt(replan);
$("#shop").onchange = ({ target }) => (location.hash = `#shops/${target.value}`);
addEventListener("hashchange", attempt(open));
attempt(open)();
