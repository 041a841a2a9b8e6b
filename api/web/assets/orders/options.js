// Changing the options that a list is read with. They are the `options` of POST /v1/readings.

const LISTS = ["ignore", "skip_rows", "keep_rows"];

/** `changes` are by dotted key, as an answer has them. */
export function answer(options, changes) {
  for (const [dotted, value] of Object.entries(changes)) {
    const [key, ...inner] = dotted.split(".");
    if (inner.length) options[key] = { ...options[key], [inner.join(".")]: String(value) };
    else if (LISTS.includes(key)) options[key] = [...new Set([...(options[key] ?? []), String(value)])];
    else options[key] = value;
  }
}

/** `role` may be "label", for a column that says nothing about cutting. */
export function giveRole(options, column, role) {
  const isOther = (name) => name !== String(column.number);
  options.columns = Object.fromEntries(Object.entries(options.columns ?? {}).filter(([, name]) => isOther(name)));
  options.ignore = (options.ignore ?? []).filter(isOther);
  answer(options, role === "label" ? { ignore: column.number } : { [`columns.${role}`]: column.number });
}

const rangesIn = (options) => (options.skip_rows ?? []).map((range) => range.split("-").map(Number));
const holds = ([first, last = first], row) => first <= row && row <= last;
export const isLeftOut = (options, row) => rangesIn(options).some((range) => holds(range, row));

export function leaveOut(options, row) {
  answer(options, { skip_rows: row });
}

/** Takes the row out of the ranges that are left out. One that the reader skipped by itself becomes a part. */
export function putBack(options, row) {
  const around = ([first, last = first]) => [first < row && [first, row - 1], row < last && [row + 1, last]];
  if (!isLeftOut(options, row)) answer(options, { keep_rows: row });
  options.skip_rows = rangesIn(options)
    .flatMap((range) => (holds(range, row) ? around(range).filter(Boolean) : [range]))
    .map((range) => range.join("-"));
}

/** While it is half filled in, it is to be called faulty, and not skipped as a remark. */
export function addRow(options, row) {
  options.new_rows = [...(options.new_rows ?? []), row];
  answer(options, { keep_rows: row });
}

export function mend(options, row, column, text) {
  options.cells = { ...options.cells, [`${row}.${column}`]: text.replaceAll("\t", " ") };
}

/** Those that are in force. A scenario would refuse even empty ones. */
export function given({ premill, ...others }) {
  const options = { ...others, premill: others.deduct_edges && premill };
  const isSet = (value) => (value && typeof value === "object" ? Object.keys(value).length : value);
  return Object.fromEntries(Object.entries(options).filter(([, value]) => isSet(value)));
}
