// What both screens share. Everything reaches the page as text nodes, so no name can become markup.

export const $ = (selector) => document.querySelector(selector);
export const number = (value, decimals = 0) =>
  value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const button = (label, action) => element("button", { type: "button", onclick: attempt(action) }, label);

/** The first `labels` columns are names, and the others figures. */
export function table(columns, rows, labels = 1) {
  const cells = (tag, row) =>
    row.map((cell, at) => element(tag, { className: at < labels ? "label" : "" }, ...[cell].flat()));
  const body = rows.map((row) => (row instanceof Node ? row : element("tr", {}, ...cells("td", row))));
  return element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...cells("th", columns))),
    element("tbody", {}, ...body),
  );
}

/** An event handler whose failure is shown to the user. */
export function attempt(action) {
  return async (event) => {
    if (event?.type === "submit") event.preventDefault();
    $("#problem").hidden = true;
    try {
      await action(event);
    } catch (error) {
      Object.assign($("#problem"), { textContent: error.message, hidden: false });
    }
  };
}

let asking = null;
function askForToken() {
  asking ??= new Promise((resolve) => {
    $("#unlock").showModal();
    $("#unlock").onclose = () => {
      sessionStorage.token = $("#unlock input").value.trim();
      asking = null;
      resolve();
    };
  });
  return asking;
}

export async function call(path, body, method = body ? "POST" : "GET") {
  const headers = { "Content-Type": "application/json", Authorization: `Bearer ${sessionStorage.token ?? ""}` };
  const response = await fetch(`/v1/${path}`, { method, headers, body: body && JSON.stringify(body) }).catch(() => {
    throw new Error("The server does not answer. Is sawtwin serve still running?");
  });
  if (response.status === 401) return askForToken().then(() => call(path, body, method));
  if (!response.ok) throw new Error((await response.json()).message);
  return response.headers.get("Content-Type").includes("json") ? response.json() : response.text();
}

/** Reports on a job until it has ended, and gives it then. */
export async function follow(id, report) {
  for (;;) {
    const job = await call(`jobs/${id}`);
    report(job);
    if (job.status !== "queued" && job.status !== "running") return job;
    await new Promise((resolve) => setTimeout(resolve, 300));
  }
}

export function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Reports are fetched and not linked, since a frame cannot send the token. */
export async function showReport(frame, path) {
  frame.dataset.path = path;
  const report = await call(path);
  if (frame.dataset.path === path) Object.assign(frame, { hidden: false, srcdoc: report });
}

addEventListener("message", ({ source, data }) => {
  const frame = [...document.querySelectorAll("iframe")].find((candidate) => candidate.contentWindow === source);
  if (frame && data.reportHeight > 0) frame.style.height = `${data.reportHeight + 4}px`;
});

function showScreen() {
  const screen = location.hash.startsWith("#shops") ? "shops" : "plans";
  for (const main of document.querySelectorAll("main")) main.hidden = main.id !== screen;
  for (const link of document.querySelectorAll("header a"))
    link.setAttribute("aria-current", link.hash === `#${screen}`);
  scrollTo(0, 0);
}
addEventListener("hashchange", showScreen);
showScreen();
