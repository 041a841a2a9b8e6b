// The settings that a shop can state, in the trade's words.
//
// `usual` is what holds when neither the shop nor its preset says anything; without one, `none` says what empty means.
// `shown(saw)` is asked with `{ sheets, bars, kind, isOwn, value(key) }`.
import { capital } from "../kit/format.js";

const sheets = (saw) => saw.sheets;
const bars = (saw) => saw.bars;
const ofKind = (kind) => (saw) => saw.sheets && saw.kind === kind;
const withOperators = (saw) => Boolean(saw.value("shop.operators"));

const entry = (key, label, unit, hint, more) => ({ key, label, unit, hint, ...more });
const length = (key, label, hint, more) => entry(key, label, "length", hint, more);
const seconds = (key, label, hint, usual, shown) => entry(key, label, "s", hint, { usual, shown });
const speed = (key, label, hint, usual, shown) => entry(key, label, "m/min", hint, { usual, shown });
const price = (key, label, hint, none) => entry(key, label, "money", hint, { none });
const choice = (key, label, hint, shown, ...options) =>
  entry(key, label, "", hint, { options, usual: options[0][0], shown });

export const CUTTING = [
  choice(
    "saw.kind",
    "How it cuts sheets",
    "",
    (saw) => saw.isOwn,
    ["turning", "It turns the sheet"],
    ["beam", "A pusher feeds one cut line"],
  ),
  length("saw.kerf", "Kerf", "What the blade takes with each cut", { usual: 0 }),
  length("saw.trim", "Trim", "Lost at each edge or end, its kerf included", { usual: 0 }),
  choice(
    "rules.patterns",
    "Stages",
    "A third saves board and takes longer",
    sheets,
    [["checkerboard", "two-stage", "three-stage"], "Up to three"],
    [["checkerboard", "two-stage"], "Two: rip, then crosscut"],
  ),
  choice(
    "rules.first_cut",
    "First cut",
    "",
    sheets,
    ["any", "Either way"],
    ["length", "Along the length"],
    ["width", "Across the width"],
  ),
  length("saw.book_height", "Book height", "The highest pile of sheets that it cuts", {
    none: "by count",
    shown: sheets,
  }),
  entry("saw.book_size", "Cut together", "at most", "Bars, or sheets whose book height or thickness is unknown", {
    usual: 1,
  }),
  entry("shop.saws", "Number of saws", "", "All alike", { usual: 1 }),
];

export const PACE = [
  speed("saw.cut_speed", "Cutting speed", "The carriage, in the cut", 30, ofKind("beam")),
  speed("saw.return_speed", "Return speed", "The carriage, on its way back", 100, ofKind("beam")),
  speed("saw.pusher_speed", "Pusher speed", "", 50, ofKind("beam")),
  seconds("saw.cut_time", "Time for each cut", "Clamping, and raising the blade", 3, ofKind("beam")),
  speed("saw.rip_speed", "Feed speed", "Along the length", 60, (saw) => saw.bars || saw.kind === "turning"),
  speed("saw.cross_speed", "Crosscut speed", "", 30, ofKind("turning")),
  seconds("saw.rotation_time", "Turning a sheet", "", 3, ofKind("turning")),
  seconds("saw.bar_cut_time", "Cutting a bar", "For each cut", 4, bars),
  seconds("saw.load_time", "Loading", "For each book or bundle", 20),
  seconds("saw.group_time", "Handling strips", "For each group that is crosscut together", 10, sheets),
  seconds("saw.recut_time", "A recut", "Or a third-stage cut", 6, sheets),
  seconds("saw.pattern_change_time", "Changing the pattern", "Between two runs", 0),
];

export const BEHIND_THE_SAW = [
  entry("shop.stack_stations", "Stacking stations", "", "Places for unfinished stacks", { none: "no limit" }),
  choice("shop.stack_by", "A stack holds", "", undefined, ["part", "One part"], ["order", "One order"]),
  seconds("shop.stack_move_time", "Moving a stack", "To take it away, and again to fetch it", 90),
  length("shop.stack_height", "Stack height", "A full stack leaves its station", { none: "no limit" }),
  entry("shop.operators", "Operators", "", "They label and stack for all saws", { none: "stacking takes no time" }),
  seconds("shop.piece_time", "Labelling and stacking", "For one piece, or one book's pile", 6, withOperators),
  entry("shop.outfeed", "Outfeed", "pieces", "The saw stops while more than this wait", {
    usual: 4,
    shown: (saw) => withOperators(saw) || Boolean(saw.value("shop.recut_saws")),
  }),
  entry("shop.recut_saws", "Recut saws", "", "With none, recuts are made on the main saw", { usual: 0, shown: sheets }),
];

export const PRICES = [
  entry("currency", "Currency", "", "Shown beside money, such as EUR", { none: "none", isText: true }),
  price("costs.saw_hour", "An hour of the saw", "Cutting, waiting or under repair", "estimated"),
  price("costs.late_order", "A late order", "Again for each further period late", "not priced"),
  price("costs.late_unit", "A late piece", "With neither price, no plan may be late", "not priced"),
];

export const OFFCUTS = [
  length("rules.min_offcut", "Smallest offcut kept", "Length × width, or one length", {
    none: "400 × 200 mm; bars 300",
    hasSides: true,
  }),
  entry("costs.offcut_credit", "An offcut is worth", "%", "Of the same amount of new stock", {
    none: "nothing",
    most: 100,
  }),
];

export const MISHAPS = [
  entry("variability.mtbf_hours", "A breakdown every", "h", "Of a saw's work, on average", { none: "never" }),
  entry("variability.mttr_hours", "A repair takes", "h", "On average", { none: "" }),
  entry("variability.reject_rate", "Rejects", "%", "Pieces that must be cut again", { usual: 0, most: 90 }),
];

const WORKING_TIME = [
  { key: "calendar.days", label: "Working days", usual: ["mon", "tue", "wed", "thu", "fri"] },
  { key: "calendar.shifts", label: "Shifts", usual: ["08:00-16:00"] },
  { key: "calendar.breaks", label: "Breaks", usual: [] },
  { key: "calendar.holidays", label: "Holidays", usual: [] },
  { key: "calendar.start", label: "First day of cutting" },
];

const ALL = [CUTTING, PACE, BEHIND_THE_SAW, PRICES, OFFCUTS, MISHAPS, WORKING_TIME].flat();
export const FIELDS = new Map(ALL.map((field) => [field.key, field]));

export const isSame = (one, other) => JSON.stringify(one ?? null) === JSON.stringify(other ?? null);

/** What holds in a scenario for one of these keys. */
export const valueIn = (scenario, key) =>
  key.split(".").reduce((table, step) => table?.[step], scenario) ?? FIELDS.get(key)?.usual ?? null;

export const sawName = (preset) => capital(preset.replaceAll("-", " "));
