// The server's reports, inside the page.
import { h } from "./dom.js";
import { call } from "./server.js";

/** Gives the `node` and `show(path)`. A report is fetched and not linked, since a frame cannot send the token. */
export function reportFrame(title) {
  const node = h("iframe.report", { title, sandbox: "allow-scripts", hidden: true });
  let wanted = null;
  addEventListener("message", ({ source, data }) => {
    if (source === node.contentWindow && data.reportHeight > 0) node.style.height = `${data.reportHeight + 4}px`;
  });
  return {
    node,
    async show(path) {
      if (path === wanted) return;
      wanted = path;
      const report = await call(path).catch((error) => {
        if (path === wanted) wanted = null; // So that it can be asked for again.
        throw error;
      });
      if (path === wanted) Object.assign(node, { hidden: false, srcdoc: report });
    },
  };
}
