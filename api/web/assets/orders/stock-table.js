// The stock, as a table to edit.
import { card, fill, h, select } from "../kit/dom.js";
import { counted, fractionIn, MILLIMETRES, size } from "../kit/format.js";
import { button, tell } from "../kit/messages.js";
import { table } from "../kit/table.js";
import { saveProfile } from "../my-shop/profile.js";
import { converted, faultsOf, isSound, offerFor, RULES, setIn, tablesOf } from "./rack.js";
import { region } from "./region.js";

const TITLES = { material: "Material", length: "Length", width: "Width", thickness: "Thickness" };
const [PRICE, ON_HAND] = ["Price", "On hand"];
const BLANKS = { material: "any", width: "a bar", cost: "by size", available: "no limit" };

/** Text that is no number is kept as it is, so that it can be shown as faulty. Arrivals by period are a list. */
function figureIn(text, key) {
  if (key === "available" && text.includes(";")) return text.split(";").map((each) => figureIn(each) ?? "");
  const fraction = fractionIn(text);
  if (fraction !== null) return fraction;
  // 2,800 may be thousands or a decimal, and is not guessed.
  if (/^\s*(\d*\.?\d+|\d+\.|\d+,(\d\d?|\d{4,}))\s*$/.test(text)) return Number(text.replace(",", "."));
  return text.trim() ? text : null;
}

const textOf = (value) => [value ?? ""].flat().join("; ");

/** `chooseList` asks for a stock list. Gives the `node`, `show()` and `focusProblem()`. */
export function stockTable(reading, chooseList) {
  const grid = h("fieldset");
  let drawn = null;

  /** The first edit makes the table the stock, wherever that came from. */
  const onRack = (edit) => (draft) => {
    draft.rack ??= structuredClone(reading.rack);
    edit(draft.rack);
  };
  const change = (edit) => reading.change(onRack(edit));
  const focusRow = (index) => grid.querySelectorAll("tbody tr")[index]?.querySelector("input").focus();

  function entry(key, title, index) {
    const input = h("input", { ariaLabel: `${title} of stock ${index + 1}`, placeholder: BLANKS[key] ?? "" });
    Object.assign(input, { name: key, maxLength: 150, value: textOf(reading.rack.stock[index][key]) });
    if (key !== "material") input.inputMode = "decimal";
    input.oninput = () => {
      const value = key === "material" ? input.value.trim() : figureIn(input.value, key);
      reading.type(onRack((rack) => setIn(rack.stock[index], key, value)));
      drawn = JSON.stringify(reading.rack);
    };
    input.onchange = () => reading.settle();
    return input;
  }

  function removal(index) {
    const remove = () => {
      const [row] = reading.rack.stock.slice(index);
      change((rack) => rack.stock.splice(index, 1));
      more.focus();
      const undo = () => change((rack) => rack.stock.splice(index, 0, row)).then(() => tell("The stock is back."));
      tell(`Stock ${index + 1} is removed.`, button("Undo", undo));
    };
    return Object.assign(button("Remove", remove, "small"), { ariaLabel: `Remove stock ${index + 1}` });
  }

  function draw({ unit, stock }) {
    const columns = Object.entries({ ...TITLES, cost: PRICE, available: ON_HAND }).map(([key, title]) => ({
      title: key in TITLES && key !== "material" ? `${title} (${unit})` : key === "cost" ? "Price of one" : title,
      cell: (index) => entry(key, title, index),
    }));
    fill(grid, stock.length > 0 && table([...columns, { title: "", cell: removal }], [...stock.keys()]));
  }

  const faults = region("p.fault", (lines) => lines.join("\n") || null);
  const offers = region("div.offers", (offered, unit) => {
    const add = (some) => () => change((rack) => rack.stock.push(...some.map(({ row }) => row)));
    return [
      offered.map(({ row, pieces }) =>
        h(
          "div.notice.title",
          h(
            "span",
            "No stock for ",
            h("strong", row.material || "these parts"),
            pieces > 0 && `, ${counted(pieces, "piece")}`,
          ),
          Object.assign(button(`Add ${size(row, unit)}`, add([{ row }]), "small"), {
            ariaLabel: `Add ${size(row, unit)} ${row.material}`.trim(),
          }),
        ),
      ),
      offered.length > 1 && h("div.actions", button(`Add all ${offered.length}`, add(offered))),
    ];
  });
  const origin = region("div.actions.note", (words, canGoBack) => [
    words,
    canGoBack &&
      button("Use the shop's stock", () => reading.change((draft) => Object.assign(draft, FROM_THE_SHOP)), "small"),
  ]);
  const unit = select(Object.keys(MILLIMETRES), { ariaLabel: "Unit of the stock" });
  unit.onchange = () =>
    change((rack) => {
      rack.stock = rack.stock.map((row) => converted(row, rack.unit, unit.value));
      rack.unit = unit.value;
    });
  const more = button("Add stock", () => {
    change((rack) => rack.stock.push({}));
    focusRow(reading.rack.stock.length - 1);
  });

  async function save() {
    const [{ unit, stock }, before] = [reading.rack, reading.profile.stock ?? []];
    if (!stock.length || !stock.every(isSound)) throw new Error("Complete the stock table before you save it.");
    await saveProfile({ stock: tablesOf(stock.map((row) => converted(row, unit, reading.profile.unit))) });
    const undo = () => saveProfile({ stock: before }).then(() => tell("The shop's stock is as it was."));
    tell("Saved as the shop's stock. Later lists start with it.", button("Undo", undo));
  }

  const saving = button("Save as the shop's stock", save);
  const actions = [more, button("Load a stock list", chooseList), saving];
  const head = h("div.title", h("h2", "Stock"), origin.node);
  const foot = h("div.title", h("div.actions", actions), h("label.actions.note", "Sizes in", unit));
  const node = card(null, head, grid, faults.node, offers.node, foot);
  node.classList.add("stock");
  return {
    node: Object.assign(node, { tabIndex: -1, ariaLabel: "Stock" }),
    /** On the first thing that it lacks. */
    focusProblem: () => (node.querySelector("[aria-invalid=true], .offers button") ?? more).focus(),
    show() {
      const { rack, account, draft, profile } = reading;
      if (drawn !== JSON.stringify(rack)) draw(rack);
      drawn = JSON.stringify(rack);
      unit.value = rack.unit;
      // An edit would take the list's place, and its faulty rows would be lost unseen.
      const list = reading.list("stock");
      const isWaiting = Boolean(list?.faults.length || list?.questions.length);
      for (const control of [grid, more, saving, unit]) control.disabled = isWaiting;
      for (const [index, row] of grid.querySelectorAll("tbody tr").entries()) {
        const faulty = faultsOf(rack.stock[index]);
        for (const input of row.querySelectorAll("input")) input.ariaInvalid = faulty.includes(input.name);
      }
      const needs = (row, index) => faultsOf(row).map((key) => `Stock ${index + 1} needs ${RULES[key][1]}.`);
      faults.show(isWaiting ? ["Settle the stock list below first."] : rack.stock.flatMap(needs));
      const isListed = ({ name }) => rack.stock.some((row) => row.material === name && !isSound(row));
      const lacking = (account?.materials ?? []).filter((each) => !each.is_stocked && !isListed(each));
      if (reading.isCurrent || !account) {
        const offer = (each) => ({ row: offerFor(each, account.unit, rack), pieces: each.pieces });
        offers.show(isWaiting ? [] : lacking.map(offer), rack.unit);
      }
      const isOwn = Boolean(draft.rack || draft.stockList || draft.hasOwnStock);
      origin.show(originOf(draft, rack), isOwn && profile?.stock?.length > 0);
    },
  };
}

const FROM_THE_SHOP = { rack: null, stockList: null, hasOwnStock: false };

function originOf({ rack, stockList, hasOwnStock, file }, { stock }) {
  if (rack) return "For these orders";
  if (stockList || hasOwnStock) return `From ${(stockList ?? file).name}`;
  return stock.length ? "The shop's stock" : "What are the parts cut from?";
}
