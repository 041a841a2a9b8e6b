// A paper, shown over the page to be printed.
import { h } from "../kit/dom.js";
import { button } from "../kit/messages.js";
import { download } from "../kit/server.js";

const TRUE_SIZE = "Print at 100 %, without margins. Try one page on plain paper first.";

export async function preview(title, { name, blob }, mustBeTrueToSize) {
  // The page may print a frame only of its own origin. No script runs in it.
  const frame = h("iframe", { title, sandbox: "allow-same-origin allow-modals", srcdoc: await blob.text() });
  const print = Object.assign(
    button("Print", () => frame.contentWindow.print(), "primary"),
    { disabled: true },
  );
  frame.onload = () => {
    print.disabled = false;
    print.focus();
  };
  const actions = [button("Close", () => dialog.close()), button("Download", () => download(name, blob)), print];
  const hint = mustBeTrueToSize ? h("p.aside", TRUE_SIZE) : null;
  const head = h("div.title", h("h2", title), hint, h("div.actions", actions));
  const dialog = h("dialog.preview", { ariaLabel: title, onclose: () => dialog.remove() }, head, frame);
  document.body.append(dialog);
  dialog.showModal();
}
