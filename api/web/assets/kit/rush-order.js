// A form for an order that comes in late, of parts that are known or new.
import { field, fill, h, select } from "./dom.js";
import { size, unitOf } from "./format.js";

const NEW_PART = "";

const figure = (step) => h("input", { type: "number", min: step === 1 ? 1 : 0, step, required: true });

function lineOf(scenario, remove) {
  const unit = unitOf(scenario);
  const known = scenario.parts.map((part) => [part.id, `${part.id} · ${size(part, unit)}`]);
  const item = select([[NEW_PART, "A new part"], ...known, ...(scenario.products ?? []).map(({ id }) => id)]);
  // A material may come both as sheets and as bars.
  const kinds = [...new Map(scenario.stock.map((stock) => [`${stock.material} ${!stock.width}`, stock])).values()];
  const material = select(kinds.map((stock, index) => [index, stock.material || size(stock, unit)]));
  const [name, length, width, quantity] = [h("input", { required: true }), figure("any"), figure("any"), figure(1)];
  const grain = select([
    ["", "May be turned"],
    ["along", "Along the length"],
  ]);
  const ofSheets = h("fieldset", field("Width", width, { unit }), field("Grain", grain));
  const ofNewParts = h(
    "fieldset",
    field("Part's name", name),
    field("Material", material),
    field("Length", length, { unit }),
    ofSheets,
  );
  const offer = (fields, isWanted) => Object.assign(fields, { hidden: !isWanted, disabled: !isWanted });
  const adapt = () => {
    offer(ofNewParts, item.value === NEW_PART);
    offer(ofSheets, Boolean(kinds[material.value].width));
  };
  adapt();
  const removal = remove && h("button.small", { type: "button", onclick: remove }, "Remove this part");
  return {
    node: h(
      "div.fields.line",
      { onchange: adapt },
      field("Part", item),
      field("Pieces", quantity),
      ofNewParts,
      removal,
    ),
    line: () => ({ item: item.value || name.value.trim(), quantity: quantity.valueAsNumber }),
    part() {
      if (item.value !== NEW_PART) return null;
      const stock = kinds[material.value];
      const part = { id: name.value.trim(), material: stock.material ?? "", length: length.valueAsNumber };
      return stock.width ? { ...part, width: width.valueAsNumber, rotate: !grain.value } : part;
    },
  };
}

/** Gives the `node`, which belongs in a form, and `event()`. `due` is what the day is at first. */
export function rushOrderForm(scenario, due) {
  const isDated = Boolean(scenario.calendar);
  const [order, customer] = [h("input", { required: true }), h("input")];
  const when = Object.assign(isDated ? h("input", { type: "date", required: true }) : figure(1), { value: due ?? "" });
  const [lines, list] = [new Set([lineOf(scenario)]), h("div.stack")];
  const draw = () =>
    fill(
      list,
      [...lines].map((line) => line.node),
    );
  const add = () => {
    const line = lineOf(scenario, () => lines.delete(line) && line.node.remove());
    lines.add(line);
    list.append(line.node);
    line.node.querySelector("select").focus();
  };
  const head = [field("Order", order), field("Customer", customer), field(isDated ? "Due" : "Due in period", when)];
  const more = h("div.actions", h("button.small", { type: "button", onclick: add }, "Add another part"));
  return {
    node: h("div.stack.rush-order", h("div.fields", head), draw(), more),
    event: () => ({
      type: "order_added",
      order: order.value.trim(),
      customer: customer.value.trim(),
      due: isDated ? when.value : when.valueAsNumber,
      lines: [...lines].map((line) => line.line()),
      parts: [...lines].map((line) => line.part()).filter(Boolean),
    }),
  };
}
