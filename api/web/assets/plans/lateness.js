// Where lateness has no price, no plan may be late. A week that is too full must be cut all the same, so it gets one.
import { money } from "../kit/format.js";

/** In boards of the dearest kind, for each period: dear enough that nothing is left late to save material. */
const [BOARDS_AN_ORDER, BOARDS_A_PIECE] = [10, 1];

export const failedForLateness = ({ status, error }) => status === "failed" && error.includes("to allow lateness");

export function latePricesFor({ stock, orders }) {
  const board = Math.max(...stock.map(({ cost }) => cost ?? 0)) || 1;
  // Only one of the searches sees orders. With a small price for a piece, the others find plans too.
  if (orders?.length) return { late_order: BOARDS_AN_ORDER * board, late_unit: (BOARDS_A_PIECE * board) / 100 };
  return { late_unit: BOARDS_A_PIECE * board };
}

export function latenessNotice({ late_order: order, late_unit: piece }, currency) {
  const prices = [order && `a late order as ${money(order, currency)}`, `a late piece as ${money(piece, currency)}`];
  const counted = `These plans count ${prices.filter(Boolean).join(" and ")} for each period of delay`;
  return `No plan was found that is all on time. ${counted}. Set your own prices, or more hours, in My shop.`;
}
