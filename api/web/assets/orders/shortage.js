// Stock that is too little whatever the patterns, which needs no search to tell.
import { counted, sum } from "../kit/format.js";

const measureOf = ({ length, width }) => length * (width ?? 1);
const kindOf = ({ material = "", width }) => `${material} ${width ? "board" : "bar"}`.trim();

/** A sentence for each material. Products may be built in several ways, so their parts are not counted. */
export function shortagesOf({ stock, parts, orders = [], demand_factor: factor = 1 }) {
  const linesOf = Map.groupBy(
    orders.flatMap(({ lines }) => lines),
    ({ item }) => item,
  );
  const toCut = (part) => {
    const wanted = sum([part.demand, ...(linesOf.get(part.id) ?? []).map(({ quantity }) => quantity)]);
    return Math.max(0, factor * wanted - sum([part.initial_stock, part.incoming]));
  };
  const partsOf = Map.groupBy(parts, kindOf);
  return [...Map.groupBy(stock, kindOf)].flatMap(([kind, sizes]) => {
    if (sizes.some(({ available }) => available == null)) return [];
    const needed = sum((partsOf.get(kind) ?? []).map((part) => toCut(part) * measureOf(part)));
    const onHand = sum(sizes.map((each) => sum([each.available]) * measureOf(each)));
    const missing = Math.ceil((needed - onHand) / Math.max(...sizes.map(measureOf)) - 1e-9);
    return missing > 0 ? `The stock is at least ${counted(missing, kind)} short, before any waste.` : [];
  });
}
