// Taking in files and pasted rows.
import { field, h, select } from "../kit/dom.js";
import { ask, button, tell } from "../kit/messages.js";
import { contentOf } from "../kit/server.js";
import { draftFor, withoutFolders } from "./draft.js";

/** In base64, that nearly fills a request. */
const MOST_BYTES = 14_000_000;
const SCENARIO = /\.(toml|json)$/i;
const STOCK = /(^|[^a-z])(stock|boards|rack|offcuts|inventory|lager|estoque)([^a-z]|$)/i;
const TABLE = /\.(csv|tsv|xls[xmb]?|f?ods|html?|xml)$/i;

export const fileOfText = async (name, text) => ({ name, content: await contentOf(new Blob([text])) });

async function fileOf(file) {
  if (file.size > MOST_BYTES) throw new Error(`${file.name} has more than 14 MB; keep only the sheet with the list.`);
  return { name: file.name, content: await contentOf(file) };
}

/** What was there before can be brought back. */
export function replace(reading, draft, news) {
  const before = reading.draft;
  const undo = () => reading.open(before).then(() => tell(`${before.file.name} is back.`));
  if (before.file) tell(news ?? `${draft.file.name} takes the place of ${before.file.name}.`, button("Undo", undo));
  return reading.open(draft);
}

function withStockList(draft, { name, content }) {
  // The server tells a stock list from a size by its ending, and takes what follows a comma for options.
  const stockList = { name: name.replaceAll(",", " ") + (TABLE.test(name) ? "" : ".csv"), content };
  return { ...draft, stockList, rack: null, options: { ...draft.options, stock: {} } };
}

export async function takeStockList(reading, chosen) {
  const file = await fileOf(chosen);
  await replace(reading, withStockList(reading.draft, file), `The stock is now that of ${file.name}.`);
}

async function whichIsTheCutList(files) {
  const likely = files.filter(({ name }) => !STOCK.test(name));
  if (likely.length === 1) return likely[0];
  const choice = select(files.map(({ name }, index) => [index, name]));
  const content = field("Cut list", choice, { hint: "The other file is read as the stock." });
  return (await ask("Which is the cut list?", content, "Read both")) ? files[choice.value] : null;
}

async function attach(reading, files) {
  await reading.change(({ attachments, options }) => {
    for (const { name, content } of files) {
      const known = Object.keys(attachments).filter((each) => withoutFolders(each) === name);
      // Mends go by row, and another file has other rows.
      if (known.some((each) => attachments[each] !== content)) Object.assign(options, { parts: {}, stock: {} });
      for (const each of [name, ...known]) attachments[each] = content;
    }
  });
  const read = reading.account?.lists.map(({ source }) => withoutFolders(source));
  const unread = !reading.refusal && files.find(({ name }) => !read.includes(withoutFolders(name)));
  if (unread) throw new Error(`${reading.draft.file.name} does not point at ${unread.name}, so that is not read.`);
}

export async function takeMissingList(reading, chosen) {
  await attach(reading, [{ ...(await fileOf(chosen)), name: reading.missingList }]);
}

export async function takeFiles(reading, chosen) {
  const files = await Promise.all(chosen.map(fileOf));
  const scenario = files.find(({ name }) => SCENARIO.test(name));
  const others = files.filter((file) => file !== scenario);
  if (scenario) {
    await replace(reading, draftFor(scenario, reading.draft));
    return others.length && attach(reading, others);
  }
  if (files.some(({ name }) => name === withoutFolders(reading.missingList ?? ""))) return attach(reading, files);
  if (files.length > 2)
    throw new Error("Drop one cut list, with one stock list at most, or a scenario with its lists.");
  if (files.length === 2) {
    const list = await whichIsTheCutList(files);
    const stock = files.find((file) => file !== list);
    return list && replace(reading, withStockList(draftFor(list, reading.draft), stock));
  }
  const [[file], before] = [files, reading.draft];
  if (!STOCK.test(file.name) || !TABLE.test(file.name)) return replace(reading, draftFor(file, before));
  await reading.open(withStockList(before, file));
  const asCutList = () => reading.open(draftFor(file, before)).then(() => tell(`${file.name} is the cut list.`));
  tell(`By its name, ${file.name} is taken as the stock.`, button("It is a cut list", asCutList));
}

export async function takeText(reading, text) {
  await replace(reading, draftFor(await fileOfText("Pasted list.csv", text), reading.draft));
}

export async function askForText(reading) {
  const rows = h("textarea", { rows: 10, required: true, wrap: "off" });
  const hint = "Copy the rows in your spreadsheet, with their header, and paste them here.";
  if (await ask("Paste from a spreadsheet", field("Rows", rows, { hint }), "Read the rows")) {
    await takeText(reading, rows.value);
  }
}
