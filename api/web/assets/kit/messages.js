// Actions, and what the user is told and asked about them.
import { fill, h } from "./dom.js";

const NEWS_MILLISECONDS = 12_000;
const [problem, news] = ["#problem", "#news"].map((selector) => document.querySelector(selector));
let newsTimer = null;

/** An event handler whose failure is shown to the user. */
export function attempt(action) {
  return async (event) => {
    if (event?.type === "submit") event.preventDefault();
    problem.hidden = true;
    try {
      await action(event);
    } catch (error) {
      complain(error);
    }
  };
}

export function complain(error) {
  const close = h("button", { type: "button", onclick: () => (problem.hidden = true) }, "Close");
  fill(problem, h("p", error.message), close).hidden = false;
}

/** It acts once: not on the second click of a double click, nor while its action is under way. */
export function button(label, action, kind = "") {
  const node = h(`button.${kind}`, { type: "button" }, label);
  const act = attempt(action);
  node.onclick = async (event) => {
    if (event.detail > 1 || node.ariaBusy) return;
    node.ariaBusy = "true";
    await act(event);
    node.ariaBusy = null;
  };
  return node;
}

/** Says for a while what has been done. `actions` are buttons, such as Undo. */
export function tell(text, ...actions) {
  fill(news, h("div", h("p", text), actions));
  clearTimeout(newsTimer);
  newsTimer = setTimeout(() => fill(news), NEWS_MILLISECONDS);
}

/**
 * A form in a dialog. `act` gets its values by name; if it throws, the form stays open and shows why.
 * Gives true once it has succeeded, and false if it was cancelled.
 */
export function ask(title, content, label, act = () => {}, kind = "primary") {
  const fault = h("p.fault", { role: "alert", hidden: true });
  const submit = h(`button.${kind}`, label);
  const cancel = h("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  const form = h("form.stack", h("h2", title), content, fault, h("div.actions", cancel, submit));
  const dialog = h("dialog", { ariaLabel: title }, form);
  // The second click of the double click that opened it lands on whatever is now under the pointer.
  submit.onclick = (event) => event.detail < 2;
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (submit.ariaBusy) return;
    submit.ariaBusy = "true";
    try {
      await act(Object.fromEntries(new FormData(form)));
      dialog.close("done");
    } catch (error) {
      fill(fault, error.message).hidden = false;
    }
    submit.ariaBusy = null;
  };
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "done");
    };
  });
}
