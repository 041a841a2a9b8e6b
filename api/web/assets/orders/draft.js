// What the user has given, chosen and typed. The file itself is never changed: mends are options of its reading.
import { now } from "../kit/format.js";

const KEY = "sawtwin.draft";
const FORMAT = 1;
/** A browser stores about five million characters for a site, and the other screens need some. */
const MOST_CHARACTERS = 2_000_000;

export const blankDraft = () => ({
  format: FORMAT,
  /** `{ name, content }`, as is `stockList`. */
  file: null,
  stockList: null,
  /** The lists that a scenario points at, by name. */
  attachments: {},
  /** A cut list, and no scenario or PTX job. */
  isList: true,
  hasOwnStock: false,
  /** For reading the list of each kind. */
  options: { parts: {}, stock: {} },
  /** The options of a workbook's other sheets, by kind and sheet. */
  otherSheets: {},
  /** Null until the remembered mappings have been looked through. */
  isRemembered: null,
  /** `{ unit, stock }`, once the stock table has been edited. */
  rack: null,
  usesMyShop: true,
  /** For the worked example: the fields of an upload that give its `shop`, and a `note` on them. */
  example: null,
  start: "",
});

export function storedDraft() {
  try {
    const draft = JSON.parse(localStorage.getItem(KEY));
    return draft?.format === FORMAT ? draft : blankDraft();
  } catch {
    return blankDraft();
  }
}

/** Says whether it could. An older draft is never left in its place. */
export function storeDraft(draft) {
  localStorage.removeItem(KEY);
  if (draft.file?.content.length > MOST_CHARACTERS) return false;
  const text = JSON.stringify(draft);
  if (text.length > MOST_CHARACTERS) return false;
  try {
    localStorage.setItem(KEY, text);
    return true;
  } catch {
    return false;
  }
}

/** The draft for another file. What was typed for a cut list serves the next one too. */
export function draftFor(file, before) {
  if (before.file?.name === file.name && before.file.content === file.content) return structuredClone(before);
  const draft = { ...blankDraft(), file };
  if (/\.(toml|json|ptx)$/i.test(file.name)) return Object.assign(draft, kindOfFile(false));
  if (before.example || !before.isList) return draft;
  const { rack, stockList, start, options } = structuredClone(before);
  const isStale = start < now().slice(0, 10) && before.file?.name !== file.name;
  return { ...draft, rack, stockList, start: isStale ? "" : start, options: { parts: {}, stock: options.stock } };
}

/** A scenario or a PTX job brings its own stock. */
export const kindOfFile = (isList) => ({ isList, hasOwnStock: !isList });

/** A scenario may name its lists with their folders, which a browser does not tell. */
export const withoutFolders = (name) => name.split(/[/\\]/).at(-1);
