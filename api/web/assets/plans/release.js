// Releasing a plan to the floor.
import { h } from "../kit/dom.js";
import { ask } from "../kit/messages.js";
import { call } from "../kit/server.js";
import { shop } from "../work.js";
import { recall, remember } from "./history.js";

/** The shop that this browser opened with the plan, if it did. */
export const shopOf = (job, row) => recall(job).released?.[row];

/** A plan that has been released before goes back to its shop, with all that was reported there. */
export async function release(job, row) {
  const shops = await call("shops");
  const [present, own] = [shop.get(), shopOf(job, row)].map((id) => shops.find((each) => each.id === id));
  const open = async () => {
    const { id } = own ?? (await call("shops", { job, row }));
    remember(job, { released: { ...recall(job).released, [row]: id } });
    shop.set(id);
    location.hash = "#today";
  };
  if (!present || present === own) return open();
  const which = present.name ? `The plan for “${present.name}”` : "Another plan";
  const warning = `${which} is on the floor now. It is kept, with all that was reported on it, and this one takes its place at the saw.`;
  await ask("Another plan is on the floor", h("p", warning), "Release this plan", open);
}
