// The worked example: a cabinet plant's coming week, as a cut list with its stock and its shop.
import { now } from "../kit/format.js";
import { blankDraft } from "./draft.js";
import { fileOfText } from "./intake.js";

const HEADER =
  "Order,Customer,Due date,Cabinet,Part,Material,Thickness,Length,Width,Qty,Grain,Edge L1,Edge L2,Edge W1,Edge W2";
const BOARD = 18;
/** Height and depth. */
const CABINETS = { Base: [720, 560], Wall: [720, 320], Tall: [2100, 560] };
const STOCK = [
  { material: "White melamine 18", length: 2800, width: 2070, thickness: 18, cost: 52 },
  { material: "Oak veneer 19", length: 2800, width: 2070, thickness: 19, cost: 138, available: 120 },
  { material: "Grey MDF 19", length: 2800, width: 2070, thickness: 19, cost: 84 },
  { material: "HDF 3", length: 2800, width: 2070, thickness: 3, cost: 17 },
];
const FRONTS = {
  oak: ["Oak veneer", 19, "along", "Oak 1 mm"],
  grey: ["Grey MDF", 19, "free", "Grey ABS 1 mm"],
};
/** The order, its customer, the working days until it is due, its fronts, and how many of each cabinet. */
const ORDERS = [
  [2041, "Site 3", 0, "grey", { "Base 600": 120, "Wall 600": 90 }],
  [2042, "Block 12", 1, "oak", { "Base 800": 30, "Wall 800": 25, "Tall 600": 10 }],
  [2043, "Site 5", 1, "grey", { "Base 600": 100, "Base 400": 50 }],
  [2044, "Hotel 2", 2, "oak", { "Tall 600": 80, "Base 400": 80 }],
  [2045, "Site 3", 3, "grey", { "Base 800": 90, "Wall 800": 90 }],
  [2046, "Block 14", 3, "oak", { "Base 600": 35, "Wall 600": 30 }],
  [2047, "Site 5", 4, "grey", { "Wall 600": 100, "Tall 600": 50 }],
  [2048, "Office 7", 4, "oak", { "Base 800": 60 }],
];
const SETTINGS = {
  currency: "EUR",
  "calendar.shifts": ["07:00-15:30"],
  "calendar.breaks": ["12:00-12:30"],
  "saw.book_height": 40,
  "saw.pattern_change_time": 60,
  "shop.stack_stations": 4,
  "rules.max_periods_early": 2,
  "costs.saw_hour": 80,
  "costs.late_order": 200,
  "costs.offcut_credit": 0.4,
};
const NOTE =
  "The example brings its own beam saw with one operator, a shift from 07:00 to 15:30, and prices. " +
  "They are made up, and My shop is left as it is.";

function partsOf(cabinet, front) {
  const [kind, width] = cabinet.split(" ");
  const [height, depth] = CABINETS[kind];
  const [inside, doors] = [width - 2 * BOARD, width > 600 ? 2 : 1];
  const carcass = (name, ...sizes) => [name, "White melamine", BOARD, ...sizes, "free", "White ABS 1 mm", "", "", ""];
  const [material, thickness, grain, band] = FRONTS[front];
  return [
    carcass(`${kind} side`, height, depth, 2),
    carcass(`Panel ${cabinet}`, inside, depth, kind === "Base" ? 1 : 2),
    carcass(`Shelf ${cabinet}`, inside - 2, depth - 20, kind === "Tall" ? 4 : 1),
    ...(kind === "Base" ? [carcass(`Rail ${width}`, inside, 100, 2)] : []),
    [`Back ${cabinet}`, "HDF", 3, height - 4, width - 4, 1, "free", "", "", "", ""],
    [
      `Door ${cabinet} ${front}`,
      material,
      thickness,
      height - 4,
      width / doors - 3,
      doors,
      grain,
      ...Array(4).fill(band),
    ],
  ];
}

function holidaysFrom(day) {
  const year = Number(day.slice(0, 4));
  return [`${year}-01-01`, `${year}-12-25`, `${year + 1}-01-01`].filter((holiday) => holiday >= day);
}

/** From today on, in ISO. */
function workingDays(count) {
  const days = [];
  for (const date = new Date(now().slice(0, 10)); days.length < count; date.setUTCDate(date.getUTCDate() + 1)) {
    const day = date.toISOString().slice(0, 10);
    if (date.getUTCDay() % 6 && !holidaysFrom(day).includes(day)) days.push(day);
  }
  return days;
}

export async function exampleDraft() {
  const days = workingDays(5);
  const rows = ORDERS.flatMap(([order, customer, due, front, cabinets]) =>
    Object.entries(cabinets).flatMap(([cabinet, count]) =>
      partsOf(cabinet, front).map(([name, material, thickness, length, width, each, ...rest]) =>
        [order, customer, days[due], cabinet, name, material, thickness, length, width, each * count, ...rest].join(),
      ),
    ),
  );
  return {
    ...blankDraft(),
    file: await fileOfText("Example week.csv", [HEADER, ...rows].join("\n")),
    rack: { unit: "mm", stock: structuredClone(STOCK) },
    usesMyShop: false,
    example: {
      shop: { preset: "beam-saw", settings: { ...SETTINGS, "calendar.holidays": holidaysFrom(days[0]) } },
      note: NOTE,
    },
    start: days[0],
  };
}
