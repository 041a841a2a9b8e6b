// What a what-if can start from: the shop on the floor, and the plan that is chosen.
import { now } from "../kit/format.js";
import { call, ifGone } from "../kit/server.js";
import { choice, shop } from "../work.js";

async function theFloor() {
  const state = await call(`shops/${shop.get()}?past=false`);
  const { scenario, period, revision } = state;
  const fields = () => ({ shop: shop.get(), at: now() });
  return { key: `shop ${state.id}`, label: "The floor as it is now", scenario, period, revision, fields };
}

async function theChoice() {
  const { job, row } = choice.get();
  const scenario = await call(`jobs/${job}/scenario`);
  const key = `plan ${job} ${row}`;
  return { key, label: "The plan chosen in Plans", scenario, period: 1, fields: () => ({ job, row }) };
}

/** Each has a `key`, a `label`, its `scenario` and present `period`, and the `fields()` that name it in a request. */
export async function starts() {
  const wanted = [shop.get() && theFloor(), choice.get() && theChoice()].filter(Boolean);
  return (await Promise.all(wanted.map((start) => start.catch(ifGone)))).filter(Boolean);
}
