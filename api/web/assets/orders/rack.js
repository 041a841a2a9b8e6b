// The rows of the stock table, which are a scenario's stock tables that may lack an id.
import { MILLIMETRES } from "../kit/format.js";

const SIDES = ["length", "width", "thickness"];
const USUAL = {
  metric: { sheet: { length: 2800, width: 2070 }, bar: { length: 12000 } },
  inches: { sheet: { length: 96, width: 48 }, bar: { length: 240 } },
};

const isSize = (value) => typeof value === "number" && value > 0 && value <= 1e6;
const isCount = (value) => Number.isInteger(value) && value >= 0 && value <= 1e9;
const optional = (test) => (value) => value == null || test(value);

/** What each figure must be, as a test and in words. */
export const RULES = {
  length: [isSize, "a length above 0"],
  width: [optional(isSize), "a width above 0, or none for a bar"],
  thickness: [optional(isSize), "a thickness above 0, or none"],
  cost: [optional((value) => typeof value === "number" && value >= 0 && value <= 1e12), "a price of 0 or more"],
  available: [optional((value) => [value].flat().every(isCount)), "a whole number on hand, or none for no limit"],
};

export const faultsOf = (row) => Object.keys(RULES).filter((key) => !RULES[key][0](row[key]));
export const isSound = (row) => !faultsOf(row).length;

export function converted(row, from, to) {
  const sides = SIDES.filter((side) => typeof row[side] === "number");
  const inOther = (size) => Number(((size * MILLIMETRES[from]) / MILLIMETRES[to]).toFixed(6));
  return { ...row, ...Object.fromEntries(sides.map((side) => [side, inOther(row[side])])) };
}

/** Each gets an id of its own. */
export function tablesOf(rows) {
  const taken = new Set();
  return rows.map((row) => {
    const name = row.id ?? `${row.material ?? ""} ${[row.length, row.width].filter(Boolean).join("x")}`.trim();
    let id = name;
    for (let count = 2; taken.has(id); count++) id = `${name} (${count})`;
    taken.add(id);
    return Object.fromEntries(Object.entries({ ...row, id }).filter(([, value]) => value != null && value !== ""));
  });
}

/** An id that states the old material or size would mislead on the paperwork. */
export function setIn(row, key, value) {
  if (["material", "length", "width"].includes(key) && row[key] && row.id?.includes(row[key])) delete row.id;
  row[key] = value;
}

/** A row for a material that has none: in the size of the other stock, or else a usual one. */
export function offerFor(material, itsUnit, { unit, stock }) {
  const usual = USUAL[unit === "in" ? "inches" : "metric"][material.is_sheet ? "sheet" : "bar"];
  const like = stock.find((row) => isSound(row) && Boolean(row.width) === material.is_sheet);
  const { length, width } = like ?? converted(usual, unit === "in" ? "in" : "mm", unit);
  const thickness = material.is_sheet ? converted(material, itsUnit, unit).thickness : null;
  return { material: material.name, length, width, thickness };
}
