// Tables. A column is `{ title, cell(row), figures }`, where `figures` sets it flush right.
import { fill, h } from "./dom.js";

const kindOf = (column) => (column.figures ? "" : "label");
const headOf = (columns) =>
  h(
    "thead",
    h(
      "tr",
      columns.map((column) => h(`th.${kindOf(column)}`, { scope: "col" }, column.title)),
    ),
  );
const rowOf = (columns, row, kind) =>
  h(
    `tr.${kind}`,
    columns.map((column) => h(`td.${kindOf(column)}`, [column.cell(row)])),
  );

/** `tone(row)` may name a class for it. */
export const table = (columns, rows, tone = () => "") =>
  h(
    "div.scroll",
    h(
      "table",
      headOf(columns),
      h(
        "tbody",
        rows.map((row) => rowOf(columns, row, tone(row))),
      ),
    ),
  );

const ROW_PIXELS = 36;
const SPARE_ROWS = 8;
const FIRST_ROWS = 18;

/**
 * For thousands of rows, of one line each: only those in view exist, and one that stays in view keeps its focus.
 * Gives the `node`, `show(rows)`, and `reveal(index)`, which scrolls to a row and gives its element.
 */
export function longTable(columns, { label, tone = () => "" }) {
  const [above, body, below] = [h("tbody", h("tr")), h("tbody.rows"), h("tbody", h("tr"))];
  const grid = h("table", headOf(columns), above, body, below);
  const node = h("div.long", { tabIndex: 0, role: "region", ariaLabel: label, onscroll: draw }, grid);
  const drawn = new Map();
  let rows = [];

  function draw() {
    const inView = Math.max(Math.ceil(node.clientHeight / ROW_PIXELS), FIRST_ROWS);
    const top = Math.min(Math.floor(node.scrollTop / ROW_PIXELS), rows.length - inView);
    const [first, end] = [Math.max(0, top - SPARE_ROWS), Math.min(rows.length, Math.max(top, 0) + inView + SPARE_ROWS)];
    for (const [index, row] of drawn) {
      if (index < first || index >= end) drawn.delete(index) && row.remove();
    }
    for (let index = end - 1; index >= first; index--) {
      if (drawn.has(index)) continue;
      drawn.set(index, Object.assign(rowOf(columns, rows[index], tone(rows[index])), { ariaRowIndex: index + 2 }));
      body.insertBefore(drawn.get(index), drawn.get(index + 1) ?? null);
    }
    above.firstChild.style.height = `${first * ROW_PIXELS}px`;
    below.firstChild.style.height = `${(rows.length - end) * ROW_PIXELS}px`;
  }

  return {
    node,
    show(next) {
      const { scrollTop } = node;
      rows = next;
      grid.ariaRowCount = rows.length + 1;
      drawn.clear();
      below.firstChild.style.height = `${rows.length * ROW_PIXELS}px`;
      fill(body);
      node.scrollTop = scrollTop;
      draw();
    },
    reveal(index) {
      const offset = index * ROW_PIXELS - node.scrollTop;
      if (offset < 0 || offset > node.clientHeight - 3 * ROW_PIXELS) node.scrollTop += offset - node.clientHeight / 3;
      draw();
      return drawn.get(index);
    },
  };
}
