// The choices that hold for a whole list, and every answer so far, each of which can be taken back.
import { field, h, select } from "../kit/dom.js";
import { counted, day } from "../kit/format.js";
import { button, tell } from "../kit/messages.js";
import { region } from "./region.js";
import { CHOICES, roleName } from "./words.js";

const GRAINS = { free: "may be turned", along: "along the length", across: "across" };
const TYPED = {
  header: ["Header's row", "A number, or none", "[1-9][0-9]*|none"],
  encoding: ["Character set", "Such as cp1250, if letters look wrong", "[\\w\\- ]{1,40}"],
};

/** Each as its words, its key, and its place within that key. */
function answersIn(options, list) {
  const title = (column) => `“${list.columns[column - 1]?.header || `Column ${column}`}”`;
  const role = ([name, column]) =>
    column === "none" ? `No column for ${roleName(name)}` : `${title(column)} is ${roleName(name)}`;
  const mends = Object.keys(options.cells ?? {}).length;
  return [
    ...Object.entries(options.columns ?? {}).map((entry) => [role(entry), "columns", entry[0]]),
    ...(options.ignore ?? []).map((column) => [`${title(column)} is label text`, "ignore", column]),
    ...Object.entries(options.grain ?? {}).map(([word, way]) => [`Grain “${word}”: ${GRAINS[way]}`, "grain", word]),
    ...Object.entries(CHOICES).map(
      ([key, [label, words]]) => options[key] && [`${label}: ${words[options[key]]}`, key],
    ),
    options.unit && [`Sizes in ${options.unit}`, "unit"],
    options.earliest_due && [`Overdue work is due ${day(options.earliest_due)}`, "earliest_due"],
    options.first_week && [`Week ${options.first_week} is first`, "first_week"],
    mends && [`${counted(mends, "cell")} edited`, "cells"],
  ].filter(Boolean);
}

function takeBack(options, key, place) {
  if (place === undefined) delete options[key];
  else if (Array.isArray(options[key])) options[key] = options[key].filter((each) => each !== place);
  else options[key] = Object.fromEntries(Object.entries(options[key]).filter(([each]) => each !== place));
}

/** Gives the `node`, the notice of what was `remembered`, and `show(list)`. */
export function choices(reading, kind, editor) {
  const controls = new Map();
  const bound = (key, control) => {
    const set = (options) => Object.assign(options, { [key]: control.value.trim() });
    control.onchange = () => control.reportValidity() && editor.change(set);
    controls.set(key, control);
    return control;
  };

  const answers = region("div.actions", (given) =>
    given.map(([words, key, place]) => {
      const undo = () => {
        const before = reading.draft.options[kind][key];
        const restore = () => editor.change((options) => Object.assign(options, { [key]: before }));
        tell(`Taken back: ${words}.`, button("Undo", restore));
        return editor.change((options) => takeBack(options, key, place));
      };
      return Object.assign(button(`${words} ✕`, undo, "small.answer"), { ariaLabel: `Take back: ${words}` });
    }),
  );

  const forget = () =>
    reading.change((draft) => {
      const { cells, skip_rows, keep_rows, new_rows, sheet } = draft.options.parts;
      draft.options.parts = { cells, skip_rows, keep_rows, new_rows, sheet };
      draft.isRemembered = false;
    });
  const remembered = region("div.title.remembered", (isRemembered) => [
    isRemembered &&
      h("span", "Read as you chose for the last list with these columns. The choices are under the table."),
    isRemembered && button("Forget them", forget, "small"),
  ]);

  const deduct = h("input", { type: "checkbox" });
  deduct.onchange = () => editor.change((options) => Object.assign(options, { deduct_edges: deduct.checked }));
  const premill = h(
    "label.actions",
    "Pre-milling",
    bound("premill", h("input", { size: 4, maxLength: 20, placeholder: "0" })),
    "mm",
  );
  const words = "These are finished sizes: take the thickness of the edge banding off before cutting";
  const banding = h("div.actions.banding", h("label.actions", deduct, words), premill);

  const ways = [
    Object.entries(CHOICES).map(([key, [label, values]]) =>
      field(
        label,
        bound(key, select([["", key === "period" ? "Due date" : "As it seems"], ...Object.entries(values)])),
      ),
    ),
    Object.entries(TYPED).map(([key, [label, hint, pattern]]) =>
      field(label, bound(key, h("input", { pattern })), { hint }),
    ),
  ];
  const more = h("details", h("summary", "More ways to read it"), h("div.fields", ways));

  return {
    node: h("div.stack", answers.node, banding, more),
    remembered: remembered.node,
    show(list) {
      const options = reading.draft.options[kind];
      for (const [key, control] of controls) {
        if (control !== document.activeElement) control.value = options[key] ?? "";
      }
      deduct.checked = Boolean(options.deduct_edges);
      premill.hidden = !deduct.checked;
      banding.hidden = !deduct.checked && !list.columns.some(({ roles }) => roles.some((role) => /^edge/.test(role)));
      answers.show(answersIn(options, list));
      remembered.show(kind === "parts" && Boolean(reading.draft.isRemembered));
    },
  };
}
