// How the lists with each header were read before, in this browser.
import { given } from "./options.js";

const KEY = "sawtwin.mappings";
const FORMAT = 1;
const MOST_HEADERS = 50;
const OF_ONE_FILE = [
  "skip_rows",
  "keep_rows",
  "new_rows",
  "cells",
  "first_week",
  "earliest_due",
  "sheet",
  "header",
  "encoding",
];

function stored() {
  try {
    const { format, mappings } = JSON.parse(localStorage.getItem(KEY));
    return new Map(format === FORMAT ? mappings : []);
  } catch {
    return new Map();
  }
}

const headerOf = (list) => JSON.stringify(list.columns.map((column) => column.header));

export const recall = (list) => (list.header_row ? stored().get(headerOf(list)) : undefined);

/** Options that say nothing beyond one file make it forget. */
export function remember(list, options) {
  if (!list.header_row) return;
  const lasting = Object.entries(given(options)).filter(([key]) => !OF_ONE_FILE.includes(key));
  const mappings = stored();
  mappings.delete(headerOf(list));
  if (lasting.length) mappings.set(headerOf(list), Object.fromEntries(lasting));
  localStorage.setItem(KEY, JSON.stringify({ format: FORMAT, mappings: [...mappings].slice(-MOST_HEADERS) }));
}
