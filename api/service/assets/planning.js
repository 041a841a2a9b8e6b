// The screen "Plan and compare".
import { $, attempt, button, call, download, element, follow, number, showReport, table } from "./client.js";

const FIELDS = {
  Saw: {
    "saw.kerf": "Kerf",
    "saw.book_size": "Book size",
    "saw.book_height": "Book height",
    "saw.cut_speed": "Cutting speed (m/min)",
    "saw.return_speed": "Return speed (m/min)",
    "saw.pusher_speed": "Pusher speed (m/min)",
    "saw.cut_time": "Each cut (s)",
    "saw.rip_speed": "Rip or feed speed (m/min)",
    "saw.bar_cut_time": "Cut of a bar (s)",
    "saw.cross_speed": "Cross speed (m/min)",
    "saw.rotation_time": "Rotation γ (s)",
    "saw.load_time": "Loading (s)",
    "saw.recut_time": "Recut (s)",
    "saw.pattern_change_time": "Pattern change (s)",
  },
  Shop: {
    "shop.stack_stations": "Stack stations",
    "shop.stack_move_time": "Stack move (s)",
    "shop.saws": "Saws",
    "shop.operators": "Operators",
    "shop.piece_time": "Stacking a piece (s)",
    "rules.max_open_stacks": "Limit on open stacks",
  },
  Costs: { "costs.saw_hour": "Saw hour", "costs.late_unit": "Late piece, per period", demand_factor: "Demand factor" },
};
/** The fields that only some saws read. */
const FIELDS_OF = {
  turning: ["saw.rip_speed", "saw.cross_speed", "saw.rotation_time", "saw.recut_time", "saw.book_height"],
  beam: ["saw.cut_speed", "saw.return_speed", "saw.pusher_speed", "saw.cut_time", "saw.recut_time", "saw.book_height"],
  bars: ["saw.rip_speed", "saw.bar_cut_time"],
};
const KEPT_RUNS = 20;
const form = $("#settings");
const inputs = new Map();
const runs = JSON.parse(localStorage.runs ?? "[]");
let presets = {};
/** The order as it was read, with its notes; and with the chosen preset. */
let given = null;
let order = null;
let preset = "";
let shown = null;

const valueAt = (scenario, key) => key.split(".").reduce((table, step) => table?.[step], scenario);

/** Empty fields show the server's own defaults. */
async function buildForm() {
  const { schemas } = (await (await fetch("/openapi.json")).json()).components;
  for (const [title, fields] of Object.entries(FIELDS)) {
    const labels = Object.entries(fields).map(([key, label]) => {
      const [name, group = "scenario"] = key.split(".").reverse();
      const fallback = schemas[group[0].toUpperCase() + group.slice(1)].properties[name].default ?? "none";
      inputs.set(key, element("input", { name: key, type: "number", min: 0, step: "any", placeholder: fallback }));
      return element("label", {}, label, inputs.get(key));
    });
    $("#fields").append(element("h2", {}, title), element("div", { className: "grid" }, ...labels));
  }
}

function useOrder(scenario, fileName, notes = []) {
  given = { scenario: { ...scenario, name: scenario.name || fileName }, notes };
  showOrder(given.scenario, notes, "");
}

/** Values that were typed into the form stand over the preset's, as the order's own do. */
async function usePreset({ target }) {
  const chosen = target.value;
  target.value = preset;
  const typed = [...inputs.values()]
    .filter((input) => input.value !== `${valueAt(order, input.name) ?? ""}`)
    .map((input) => [input, input.value]);
  const content = await contentOf(new Blob([JSON.stringify(given.scenario)]));
  const { scenario, notes } = await call("scenarios", { name: "order.json", content, preset: chosen || null });
  showOrder(scenario, [...new Set([...given.notes, ...notes])], chosen);
  for (const [input, value] of typed) if (!input.disabled) input.value = value;
}

function showOrder(scenario, notes, chosen) {
  [order, preset, $("#preset").value, $("#sources").hidden] = [scenario, chosen, chosen, !chosen];
  const figures = Object.entries(presets[preset]?.figures ?? {});
  $("#sources div").replaceChildren(
    ...figures.map(([key, { value, source }]) => element("p", {}, `${key} = ${value}: ${source}`)),
  );
  const used = order.stock.flatMap(({ width }) => FIELDS_OF[width ? (order.saw?.kind ?? "turning") : "bars"]);
  for (const [key, input] of inputs) {
    input.value = valueAt(order, key) ?? "";
    input.disabled = input.parentNode.hidden = Object.values(FIELDS_OF).flat().includes(key) && !used.includes(key);
  }
  const stock = order.stock
    .map((entry) => entry.id)
    .slice(0, 6)
    .join(", ");
  const summary = `${order.name}: ${number(order.parts.length)} kinds of part, in ${order.unit ?? "mm"}, from ${stock}.`;
  $("#understood").replaceChildren(...(notes.length ? notes : [summary]).map((line) => element("p", {}, line)));
  form.hidden = false;
}

/** The order with the form's values, and what they change. */
function edited() {
  const [scenario, changes] = [structuredClone(order), preset ? [preset] : []];
  for (const [key, input] of inputs) {
    const value = input.value === "" ? undefined : Number(input.value);
    if (value === valueAt(order, key)) continue;
    const [name, group] = key.split(".").reverse();
    if (group) scenario[group] = { ...scenario[group], [name]: value };
    else scenario[name] = value;
    changes.push(`${name.replaceAll("_", " ")} ${value ?? "unset"}`);
  }
  return { scenario, changes };
}

function rowOf(run) {
  const name = [run.name, element("div", { className: "aside" }, run.changes.join(", ") || "as given")];
  const { job = { status: "queued" } } = run;
  const cell = (content, properties = {}) => element("td", properties, ...[content].flat());
  const cells = [cell(name, { className: "label" })];
  if (job.status === "done") {
    const [{ name: winner, measures, measured_cost: cost, plan }] = job.result.results;
    const mean = (key) => measures.replications?.measures[key].mean ?? measures[key];
    const figures = [
      number(mean("stock_used")),
      number(mean("saw_seconds") / 3600, 2),
      number(mean("stack_moves")),
      number(cost, 2),
    ];
    cells.push(
      ...[winner, ...figures].map((figure) => cell(figure)),
      cell([
        button("Show", () => show(run)),
        button("Download plan", () => download("plan.json", JSON.stringify(plan, null, 1), "application/json")),
        button("Save report", async () => download("report.html", await call(`jobs/${run.id}/report`), "text/html")),
        button("Remove", () => remove(run)),
      ]),
    );
  } else if (job.status === "queued" || job.status === "running") {
    run.progress ??= element("span");
    run.progress.textContent = job.progress || job.status;
    cells.push(cell([element("progress"), run.progress], { colSpan: 5, className: "label" }));
    cells.push(cell(button("Cancel", () => call(`jobs/${run.id}`, null, "DELETE"))));
  } else {
    cells.push(
      cell(job.error ?? job.status, { colSpan: 5, className: "label failed" }),
      cell(button("Remove", () => remove(run))),
    );
  }
  return element("tr", { className: run === shown ? "shown" : "" }, ...cells);
}

function drawRuns() {
  const columns = ["Order", "Best plan", "Stock used", "Saw hours", "Stack moves", "Measured cost", ""];
  $("#runs").replaceChildren(...(runs.length ? [table(columns, runs.map(rowOf))] : []));
  $("#no-runs").hidden = runs.length > 0;
  localStorage.runs = JSON.stringify(runs.slice(-KEPT_RUNS).map(({ id, name, changes }) => ({ id, name, changes })));
}

async function show(run) {
  shown = run;
  drawRuns();
  await showReport($("#report"), `jobs/${run.id}/report`);
}

function remove(run) {
  runs.splice(runs.indexOf(run), 1);
  if (run === shown) $("#report").hidden = true;
  drawRuns();
}

/** The table is drawn again only when a status changes, so that its buttons stay under the pointer. */
function watch(run) {
  return follow(run.id, (job) => {
    const isNews = job.status !== run.job?.status;
    run.job = job;
    if (isNews) drawRuns();
    else run.progress.textContent = job.progress || job.status;
  });
}

function contentOf(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

/** What the cut list's own form adds to an upload. */
async function listRequest() {
  const { stock, stock_list: stockList, columns, ...others } = Object.fromEntries(new FormData($("#list")));
  const split = (text) =>
    text
      .split(";")
      .map((entry) => entry.trim())
      .filter(Boolean);
  const options = Object.fromEntries(Object.entries(others).filter(([, value]) => value));
  options.columns = Object.fromEntries(split(columns).map((entry) => entry.split("=").map((side) => side.trim())));
  const attachments = stockList.name ? { [stockList.name]: await contentOf(stockList) } : {};
  return { stock: [...split(stock), ...Object.keys(attachments)], options, attachments };
}

async function readUpload(event) {
  const [file] = $("#upload").files;
  if (!file) return;
  const isList = !/\.(toml|json)$/i.test(file.name);
  [form.hidden, $("#list").hidden, $("#example").value, $("#understood").textContent] = [true, !isList, "", ""];
  const request = isList ? await listRequest() : {};
  if (isList && !request.stock.length && event.type === "change") return $("#list [name=stock]").focus();
  const { scenario, notes } = await call("scenarios", { name: file.name, content: await contentOf(file), ...request });
  useOrder(scenario, file.name, notes);
}

$("#upload").onchange = $("#list").onsubmit = attempt(readUpload);
$("#preset").onchange = attempt(usePreset);
$("#example").onchange = attempt(async ({ target: { value } }) => {
  [$("#upload").value, $("#list").hidden] = ["", true];
  if (value) useOrder(await call(`examples/${value}`), value);
});
form.onsubmit = attempt(async () => {
  const { scenario, changes } = edited();
  const { model, time_limit: limit } = form.elements;
  const options = { time_limit: Number(limit.value), cost_models: model.value ? [model.value] : [] };
  const run = { id: (await call("jobs", { kind: "compare", scenario, options })).id, name: scenario.name, changes };
  runs.push(run);
  scrollTo({ top: 0, behavior: "smooth" });
  if ((await watch(run)).status === "done") await show(run);
});
$("#open-shop").onclick = attempt(async () => {
  location.hash = `#shops/${(await call("shops", { scenario: edited().scenario })).id}`;
});

attempt(async () => {
  await buildForm();
  presets = await call("presets");
  for (const [name, { summary }] of Object.entries(presets))
    $("#preset").append(element("option", { title: summary }, name));
  for (const [name, title] of Object.entries(await call("examples")))
    $("#example").append(element("option", { title }, name));
  const known = new Set((await call("jobs")).map((job) => job.id));
  runs.splice(0, runs.length, ...runs.filter((run) => known.has(run.id)));
  await Promise.all(runs.map(watch));
})();
