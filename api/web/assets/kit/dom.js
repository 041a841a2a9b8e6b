// Building elements. Strings only ever become text nodes, so no name can become markup.

/** `h("p.note", { title: "…" }, "text", nodes)`. The properties may be left out, and so may children that are null. */
export function h(name, ...rest) {
  const [tag, ...classes] = name.split(".");
  const node = document.createElement(tag);
  Object.assign(node, rest[0]?.constructor === Object ? rest.shift() : {});
  node.classList.add(...classes.filter(Boolean));
  return fill(node, rest);
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat(9).filter((child) => child != null && child !== false));
  return node;
}

/** Gives `draw(...data)`, which fills the node only when the data are new, and leaves the focus on a like control. */
export function redrawing(node, build) {
  const nameOf = (control) => control.ariaLabel ?? control.textContent;
  let drawn = null;
  return (...data) => {
    if (JSON.stringify(data) === drawn) return;
    drawn = JSON.stringify(data);
    const focused = node.contains(document.activeElement) && nameOf(document.activeElement);
    fill(node, build(...data));
    [...node.querySelectorAll("button, a, select")]
      .find((each) => nameOf(each) === focused)
      ?.focus({ preventScroll: true });
  };
}

export function card(title, ...content) {
  return h("section.card.stack", title ? h("h2", title) : null, content);
}

/** An input under its label, with its unit beside it and a hint below. */
export function field(label, input, { unit, hint } = {}) {
  const entry = unit ? h("span.with-unit", input, h("span", unit)) : input;
  return h("label.field", h("span", label), entry, hint ? h("small", hint) : null);
}

/** `options` are values, or pairs of a value and its label. */
export function select(options, properties = {}) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  const choices = pairs.map(([value, label]) => h("option", { value }, label));
  return Object.assign(h("select", choices), properties);
}

/** `tone` is good, warn, bad or plain. */
export const chip = (text, tone = "plain") => h(`span.chip.${tone}`, text);

/** A headline figure. */
export const tile = (label, value, aside, tone = "") =>
  h(`div.tile.${tone}`, h("span", label), h("strong", value), aside ? h("small", aside) : null);

/** What a screen shows while it has nothing to work on. */
export const emptyState = (title, text, ...actions) =>
  h("section.card.empty", h("h2", title), h("p", text), h("div.actions", actions));

export const link = (label, href, kind = "") => h(`a.button.${kind}`, { href }, label);

/** One of the server's own drawings, whose text it has escaped. */
export const drawing = (svg) =>
  document.importNode(new DOMParser().parseFromString(svg, "text/html").querySelector("svg"), true);
