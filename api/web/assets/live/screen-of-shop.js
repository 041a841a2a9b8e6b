// What the planner's and the operator's screens share: which shop they follow, and whether they still hear from it.
import { emptyState, fill, h, link, redrawing } from "../kit/dom.js";
import { button } from "../kit/messages.js";
import { call } from "../kit/server.js";
import { shop } from "../work.js";
import { Feed } from "./feed.js";

const LOOK_FOR_NEWER_MILLISECONDS = 30_000;

const nothingReleased = () =>
  emptyState(
    "No plan is on the floor",
    "Plan some orders and release the plan. It then shows here, and on the tablet at the saw.",
    link("Go to Orders", "#orders", "primary"),
  );

/** `build(feed, shops)` gives a shop's `node` and `draw()`. A browser that has chosen no shop follows the newest. */
export function screenOfShop(main, build) {
  const banner = h("div.stack", { hidden: true });
  let [feed, body, shops, timer] = [null, null, [], null];

  const drawBanner = redrawing(banner, (newer, fault) => [
    fault && h("p.fault", { role: "alert" }, `Out of touch, so this may be out of date. ${fault} Trying again…`),
    newer &&
      h(
        "div.notice.title",
        `A newer plan has been released: ${newer.name || "unnamed"}.`,
        button("Follow it", () => open(newer.id)),
      ),
  ]);

  function draw() {
    if (feed.isGone) return open();
    const newer = shops[0].id !== feed.id && shops[0];
    const fault = !feed.isConnected && (feed.fault ?? "The server does not answer.");
    drawBanner(newer, fault);
    banner.hidden = !newer && !fault;
    if (!feed.state) return;
    if (!body) {
      body = build(feed, shops);
      fill(main, banner, body.node);
    }
    body.draw();
  }

  async function lookForNewer() {
    shops = await call("shops").catch(() => shops);
    if (feed) draw();
    else if (shops.length) await open();
  }

  function close() {
    feed?.stop();
    clearInterval(timer);
    feed = body = null;
    // Its buttons would act on the shop as it was.
    fill(main);
  }

  async function open(wanted = shop.get()) {
    close();
    shops = await call("shops");
    close();
    if (main.hidden) return;
    timer = setInterval(lookForNewer, LOOK_FOR_NEWER_MILLISECONDS);
    const chosen = shops.find(({ id }) => id === wanted) ?? shops[0];
    shop.set(chosen?.id ?? null);
    // An address that names a shop would lead back to it when the page is loaded again.
    history.replaceState(null, "", `#${main.id}`);
    fill(main, chosen ? banner : nothingReleased());
    if (chosen) feed = new Feed(chosen.id, draw);
  }

  return { shown: open, hidden: close };
}
