// The Plans screen. #plans/new starts a comparison of the orders, and #plans/ID shows one.
import { emptyState, field, fill, h, link, select } from "../kit/dom.js";
import { capital } from "../kit/format.js";
import { button, complain } from "../kit/messages.js";
import { call, follow } from "../kit/server.js";
import { reading } from "../orders/reading.js";
import { choice, order } from "../work.js";
import { comparisonView } from "./comparison.js";
import { forget, labelOf, lastOpened, markOf, recall, remember } from "./history.js";
import { progressCard, retryLate, searchLengthField, startComparison } from "./search.js";

const toOrders = (kind) => link("Back to the orders", "#orders", kind);

export default function plans(main) {
  const [tools, body] = [h("div.actions.tools"), h("div.stack")];
  const outdated = h("p.notice", { hidden: true }, "The orders or the shop have changed since these plans were made.");
  /** The comparison on show: its `job`, and its `view` once it is done. */
  let shown = null;
  let starting = null;
  fill(main, h("div.title", h("h1", "Plans"), tools), outdated, body);

  /** A reload or a step back must not come upon #plans/new again. */
  function setAddress(job) {
    if (!main.hidden) history.replaceState(null, "", job ? `#plans/${job}` : "#plans");
  }

  async function start(scenario) {
    starting ??= startComparison(scenario).finally(() => (starting = null));
    await open(await starting);
  }

  async function planAgain() {
    if (reading.draft.file && !order.get())
      throw new Error("The list under Orders is not ready to plan. Mend it there.");
    await start(order.get()?.scenario ?? (await call(`jobs/${lastOpened().job}/scenario`)));
  }

  async function open(job) {
    const jobs = (await call("jobs")).filter(({ kind }) => kind === "compare");
    const { mark } = recall(job);
    setAddress(job);
    drawTools(jobs, job);
    outdated.hidden = !order.get() || mark === undefined || mark === markOf(order.get().scenario);
    if (!job) return showNothing();
    if (shown?.job === job) return shown.view?.refresh();
    remember(job);
    const own = { job };
    shown = own;
    watch(own).catch((error) => shown === own && giveUp(job, error));
  }

  function drawTools(jobs, job) {
    const listed = jobs.filter(({ id, status }) => id === job || !(status === "cancelled" || recall(id).isReplaced));
    const options = listed.map(({ id, status }) => [id, labelOf(id) + (status === "failed" ? " (no plan)" : "")]);
    const onchange = ({ target }) => open(target.value).then(() => tools.querySelector("select").focus(), complain);
    fill(
      tools,
      options.length > 0 && field("Comparison", select(options, { value: job, onchange })),
      searchLengthField(),
      (job || order.get()) && button(job ? "Plan again" : "Plan the orders", planAgain, job ? "" : "primary"),
    );
  }

  async function watch(own) {
    const progress = progressCard(own.job);
    fill(body);
    const job = await follow(own.job, (news) => {
      if (shown !== own || news.result) return;
      if (!progress.node.isConnected) fill(body, progress.node);
      progress.show(news);
    });
    const scenario = job.status === "done" && (await call(`jobs/${own.job}/scenario`));
    if (shown !== own) return;
    if (!scenario) {
      const next = await retryLate(job);
      return next ? open(next) : showEnd(job);
    }
    own.view = comparisonView(own.job, job.result, scenario);
    fill(body, own.view.node);
    await own.view.load().catch(complain);
  }

  function showEnd({ status, plain_error: error }) {
    if (status === "cancelled") {
      return fill(body, emptyState("The search was cancelled", "Your orders are as you left them.", toOrders()));
    }
    const ways = [toOrders("primary"), link("My shop", "#my-shop")];
    fill(body, emptyState("No plan could be made", capital(error), ways));
  }

  function showNothing() {
    shown = null;
    const text = "Bring in a list of parts, and plan it. The alternatives then stand here side by side.";
    fill(body, emptyState("No plans yet", text, link("Go to the orders", "#orders", "primary")));
  }

  function giveUp(job, error) {
    shown = null;
    if (error.status !== 404) {
      const again = button("Try again", () => open(job));
      return fill(body, emptyState("The plans cannot be shown", error.message, again));
    }
    forget(job);
    if (choice.get()?.job === job) choice.set(null);
    setAddress(null);
    fill(body, emptyState("This comparison is gone", "The server no longer has it.", toOrders("primary")));
  }

  return {
    async shown(argument) {
      if (reading.draft.file) await reading.settle();
      if (argument !== "new") return open(argument || lastOpened()?.job);
      setAddress(null);
      if (!order.get()) return open(lastOpened()?.job);
      await start(order.get().scenario).catch((error) => {
        shown = null;
        showEnd({ plain_error: error.message });
      });
    },
  };
}
