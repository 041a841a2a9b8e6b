// Choosing the work, and printing or downloading its papers.
import { field, fill, h, select } from "../kit/dom.js";
import { day } from "../kit/format.js";
import { button } from "../kit/messages.js";
import { download, request } from "../kit/server.js";
import { labelSizeField } from "./label-size.js";
import { preview } from "./preview.js";

const PRINTED = { "pick-list": "Pick list", "cutting-sheet": "Cutting sheets", "printed-labels": "Labels" };
const DOWNLOADED = {
  xlsx: "Workbook (XLSX)",
  ptx: "Saw job (PTX)",
  labels: "Label data (CSV)",
  csv: "Runs (CSV)",
  offcuts: "Offcuts (CSV)",
  svg: "Drawings (ZIP)",
};
const [REMAINING, WHOLE] = ["remaining", "whole"];
/** By job or shop, since a screen may build its panel again at every event. */
const choices = new Map();

/**
 * `path` is `jobs/ID` or `shops/ID/plans/N`, and `row` names a comparison's plan. `days` are the `{period, end}` that
 * have runs. A shop that is `running` also offers what is still to cut. With `bars`, there is no PTX to offer.
 */
export function paperworkPanel({ path, row, days = [], running = false, bars = false }) {
  const owner = path.split("/plans/")[0];
  const choice = choices.get(owner) ?? { work: running ? REMAINING : WHOLE, withoutCut: true };
  choices.set(owner, choice);
  const options = workOptions(days, running);
  const work = select(options);
  if (options.some(([value]) => value === choice.work)) work.value = choice.work;
  const withoutCut = h("input", { type: "checkbox", checked: choice.withoutCut });
  const leaveOut = h("label.leave-out", withoutCut, "Leave out what is already cut");
  const [labelSize, status] = [labelSizeField(), h("div.stack", { role: "status" })];
  const isOneDay = () => work.value !== REMAINING && work.value !== WHOLE;
  const showLeaveOut = () => (leaveOut.hidden = !(running && isOneDay()));
  showLeaveOut();
  work.onchange = withoutCut.onchange = () => {
    Object.assign(choice, { work: work.value, withoutCut: withoutCut.checked });
    showLeaveOut();
    fill(status);
  };

  async function fetchPaper(kind) {
    const query = new URLSearchParams(row ? { row } : {});
    if (isOneDay()) query.set("day", work.value);
    if (work.value === REMAINING || (!leaveOut.hidden && withoutCut.checked)) query.set("remaining", true);
    if (kind === "printed-labels") query.set("label_size", labelSize.value());
    fill(status, h("p.note", "Writing it…"));
    const response = await request(`${path}/exports/${kind}?${query}`).finally(() => fill(status));
    const notes = JSON.parse(response.headers.get("Sawtwin-Notes"));
    fill(
      status,
      notes.map((note) => h("p.notice", note)),
    );
    return { name: response.headers.get("Content-Disposition").match(/"(.*)"/)[1], blob: await response.blob() };
  }

  const print = ([kind, title]) =>
    button(title, async () => preview(title, await fetchPaper(kind), kind === "printed-labels"), "primary");
  const save = ([kind, title]) =>
    button(title, async () => {
      const { name, blob } = await fetchPaper(kind);
      download(name, blob);
    });
  const files = Object.entries(DOWNLOADED).filter(([kind]) => !(bars && kind === "ptx"));
  return h(
    "div.paperwork.stack",
    h("div.choices", field("Papers for", work), leaveOut, labelSize.nodes),
    group("Print", Object.entries(PRINTED).map(print)),
    group("Download", files.map(save)),
    status,
  );
}

const group = (name, buttons) =>
  h("div.papers", { role: "group", ariaLabel: name }, h("span", name), h("div.actions", buttons));

/** Periods that end on one date are one day. */
function workOptions(days, running) {
  const each = new Map(days.map(({ period, end }) => [String(end ?? period), day(end ?? period)]));
  const whole = [WHOLE, running ? "The whole of this plan" : "The whole plan"];
  return [...(running ? [[REMAINING, "What is still to cut"]] : []), whole, ...(each.size > 1 ? each : [])];
}
