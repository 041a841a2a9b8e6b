// The reader's terms, as the trade and this screen have them.

export const ROLES = {
  Part: { name: "Name", quantity: "Quantity", grain: "Grain", rotate: "May be turned" },
  Size: {
    length: "Length",
    width: "Width",
    thickness: "Thickness",
    diameter: "Diameter",
    size: "Length × width",
    height: "Height",
    inches: "Odd inches",
    unit: "Row's unit",
  },
  Material: { material: "Material", finish: "Finish", grade: "Grade", profile: "Section" },
  Order: { order: "Order", customer: "Customer", group: "Cabinet", due: "Due date" },
  Banding: { edge_l1: "Long edge 1", edge_l2: "Long edge 2", edge_w1: "Short edge 1", edge_w2: "Short edge 2" },
  Other: { members: "Times (sets)", extra: "Spares", type: "Kind of row", enabled: "Cut or not", cost: "Price" },
};

const ROLE_NAMES = Object.assign({ label: "Label text", period: "Due then" }, ...Object.values(ROLES));
export const roleName = (role) => ROLE_NAMES[role] ?? role;

/** The reader's messages point to the command line's options. These point to the controls that do the same. */
const WAYS_OUT = [
  [/ ?\(?--unit gives the list's unit, and (?:--stock|stock_added) adds stock\)?/g, ""],
  [/: --stock 2800x2070.*/g, ": add stock below"],
  [/; leave out --stock, or change it with .*/g, "; change it in the stock below"],
  [/; --kerf does\./g, "; My shop does."],
  [/--set rules\.patterns can/g, "Stages in My shop can"],
  [/see --kerf and --set saw\.trim/g, "see My shop"],
  [/--column width=HEADER names the width column/g, "choose Width above its column"],
  [/plan without dates: --column due=none/g, "choose Label text above the column, to plan without dates"],
  [/(?:give|leave the column out with) --column \w+=none/g, "choose Label text above its column"],
  [/name them, as in --column edge_l1=HEADER/g, "choose the edges above their columns"],
  [/ with --column length=HEADER and --column width=HEADER/g, " above their columns"],
  [/leave the option out, or name the finished/g, "do not take it off, or name the finished"],
  [/leave out --deduct-edges/g, "do not take the banding off"],
  [/--deduct-edges:/g, "The banding cannot be taken off:"],
  [/; add --deduct-edges/g, "; take the banding off"],
  [/--premill/g, "Pre-milling"],
  [/, which --stock gives/g, ", and no part"],
  [/, or check --dates| \(see --period\)|, unless you give --answer hidden=skip/g, ""],
  [/use --period week/g, "plan by week, under More ways to read it"],
  [/^--encoding/g, "The character set"],
  [/only --encoding applies/g, "only the character set applies"],
  [/(?:give |use )?--encoding(?: NAME)?/g, "the character set, under More ways to read it,"],
  [/delete the row/g, "leave the row out"],
  [/reduce saw\.trim/g, "reduce the trim in My shop"],
  [/set rotate = true/g, "free its grain"],
  [/first day of cutting in your shop's profile/g, "first day of cutting below"],
  [/in your shop's profile/g, "in My shop"],
  [/your shop's profile/g, "My shop"],
  [
    /, but the stock is of.*?; name the same on both, or add stock/g,
    ", which has no stock; mend it, or add stock below",
  ],
  [/calendar\.start/g, "the first day of cutting"],
];

export const plain = (text) => WAYS_OUT.reduce((said, [flag, control]) => said.replace(flag, control), text);

/** The choices that hold for a whole list: each with its label, and its values' words. */
export const CHOICES = {
  decimal: ["Decimal mark", { point: "Point: 1.5", comma: "Comma: 1,5" }],
  dates: ["Dates", { dmy: "Day first", mdy: "Month first" }],
  period: ["Plan by", { day: "Day", week: "Week" }],
  hidden: ["Hidden rows", { read: "Read them", skip: "Leave them out" }],
  headings: ["Heading rows", { material: "Materials", group: "Cabinets", none: "Remarks" }],
  blanks: ["An empty material", { above: "Is the one above", none: "Is none" }],
  thicknesses: ["Nearly equal thicknesses", { same: "One stock", apart: "Kept apart" }],
};
