// Which blank labels are in the printer. The browser remembers it, since the printer is this computer's.
import { field, h, select } from "../kit/dom.js";

const ROLL = "roll";
const SIZES = [
  ["a4-21", "A4, 21 of 63.5 × 38.1 mm"],
  ["a4-14", "A4, 14 of 99.1 × 38.1 mm"],
  ["a4-24", "A4, 24 of 70 × 37 mm"],
  ["letter-30", "Letter, 30 of 2⅝ × 1 in"],
  ["letter-10", "Letter, 10 of 4 × 2 in"],
  [ROLL, "Roll printer"],
];

/** Gives its `nodes`, and `value()` for the exports' `label_size`. */
export function labelSizeField() {
  const size = select(SIZES, { value: localStorage.labelSize ?? SIZES[0][0] });
  const roll = h("input", { value: localStorage.rollLabel ?? "100 x 50", size: 9 });
  const rollField = field("Width × height", roll, { unit: "mm" });
  rollField.hidden = size.value !== ROLL;
  size.onchange = roll.oninput = () => {
    Object.assign(localStorage, { labelSize: size.value, rollLabel: roll.value });
    rollField.hidden = size.value !== ROLL;
  };
  return {
    nodes: [field("Label paper", size), rollField],
    value() {
      if (size.value !== ROLL) return size.value;
      if (!roll.value.trim()) throw new Error("Give the width and height of the roll's labels, such as 100 x 50.");
      return roll.value;
    },
  };
}
