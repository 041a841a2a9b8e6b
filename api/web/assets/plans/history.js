// What this browser remembers of its comparisons. The server has the comparisons themselves.
import { day, now, time } from "../kit/format.js";

const KEY = "sawtwin.comparisons";
const MOST_KEPT = 50;

/**
 * The latest that was opened comes first.
 * Each is `{ job, name, at, began, seconds, mark, latePrices, isReplaced, row, released }`.
 */
const all = () => JSON.parse(localStorage.getItem(KEY)) ?? [];

export const lastOpened = () => all()[0];

export const recall = (job) => all().find((entry) => entry.job === job) ?? { job };

export function remember(job, facts = {}) {
  const others = all().filter((entry) => entry.job !== job);
  localStorage.setItem(KEY, JSON.stringify([{ ...recall(job), ...facts }, ...others].slice(0, MOST_KEPT)));
}

export function forget(job) {
  localStorage.setItem(KEY, JSON.stringify(all().filter((entry) => entry.job !== job)));
}

/** A number that changes when the scenario does. */
export function markOf(scenario) {
  let mark = 0;
  for (const letter of JSON.stringify(scenario)) mark = (Math.imul(mark, 31) + letter.codePointAt(0)) | 0;
  return mark;
}

export function rememberStart(job, scenario, seconds, latePrices) {
  remember(job, { name: scenario.name, at: now(), seconds, mark: markOf(scenario), latePrices });
}

export function labelOf(job) {
  const { name, at } = recall(job);
  return [name || "Comparison", at ? `${day(at)} ${time(at)}` : job.slice(0, 6)].join(" · ");
}
