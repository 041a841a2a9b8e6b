// The pattern browser: every run as a small drawing, filters over them, and the chosen one drawn large.

const countOf = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** What each filter can find a run by. */
const FACETS = {
  day: (run) => [run.day],
  material: (run) => [run.material],
  order: (run) => run.orders.map(([order]) => order),
};

/** A copy of a template, with each text in the element of that class. */
function stamp(template, texts) {
  const node = document.getElementById(template).content.firstElementChild.cloneNode(true);
  for (const [name, text] of Object.entries(texts)) node.querySelector(`.${name}`).textContent = text;
  return node;
}

/** The server has escaped the drawing's text. Plans share drawings, and each has its own name for a pattern. */
function drawingOf(run) {
  const svg = new DOMParser().parseFromString(run.drawing, "text/html").querySelector("svg");
  svg.querySelector("title").textContent = `Pattern ${run.pattern}`;
  return svg;
}

class PatternBrowser {
  constructor(card, runs) {
    [this.list, this.detail, this.tally] = [".runs", ".detail", ".tally"].map((name) => card.querySelector(name));
    this.filters = [...card.querySelectorAll("select")];
    this.search = card.querySelector("[type=search]");
    this.tiles = new Map(runs.map((run) => [this.tileOf(run, card.id), run]));
    this.words = [...new Set(runs.map((run) => run.word))];
    this.list.classList.toggle("bars", !this.words.includes("board"));
    this.days = this.groupByDay();
    for (const filter of this.filters) this.offer(filter, runs);
    card.querySelector(".filter").addEventListener("input", () => this.filter());
    this.drawWhenSeen();
    this.filter();
  }

  tileOf(run, group) {
    const texts = { name: run.id, badge: `× ${run.count}`, material: run.material, waste: `${run.waste.toFixed(1)} %` };
    const tile = stamp("run-tile", texts);
    const ariaLabel = `Run ${run.id}, ${run.day}: ${countOf(run.count, run.word)} of ${run.material}`;
    Object.assign(tile.querySelector("input"), { name: group, ariaLabel, onchange: () => this.choose(tile) });
    return tile;
  }

  groupByDay() {
    const days = new Map();
    for (const [tile, { day }] of this.tiles) {
      if (!days.has(day)) days.set(day, this.list.appendChild(stamp("run-day", { day })));
      days.get(day).querySelector(".grid-of-runs").append(tile);
    }
    return [...days.values()];
  }

  /** A filter that could leave nothing out is not offered. */
  offer(filter, runs) {
    const facet = FACETS[filter.name];
    const values = [...new Set(runs.flatMap(facet))];
    if (filter.name !== "day") values.sort(new Intl.Collator("en", { numeric: true }).compare);
    filter.append(...values.map((value) => new Option(value, value)));
    filter.parentElement.hidden = values.every((value) => runs.every((run) => facet(run).includes(value)));
  }

  /** Hundreds of drawings at once would stall the page, so only those in view exist. */
  drawWhenSeen() {
    let isPrinting = false;
    const draw = (tile) => {
      const thumbnail = tile.querySelector(".thumbnail");
      if (!thumbnail.firstChild) thumbnail.append(drawingOf(this.tiles.get(tile)));
    };
    const observer = new IntersectionObserver(
      (entries) => {
        for (const { target, isIntersecting } of entries) {
          if (isIntersecting) draw(target);
          else if (!isPrinting) target.querySelector(".thumbnail").replaceChildren();
        }
      },
      { root: this.list, rootMargin: "200px" },
    );
    for (const tile of this.tiles.keys()) observer.observe(tile);
    addEventListener("afterprint", () => (isPrinting = false));
    addEventListener("beforeprint", () => {
      isPrinting = true;
      for (const [tile, run] of this.list.closest("[hidden]") ? [] : this.tiles) {
        draw(tile);
        tile.querySelector(".parts").replaceChildren(...this.partsOf(run));
      }
    });
  }

  filter() {
    const wanted = this.search.value.trim().toLowerCase();
    const isNamed = (run) => [run.id, run.pattern, ...run.parts.map(([name]) => name)].some(holdsWanted);
    const holdsWanted = (name) => name.toLowerCase().includes(wanted);
    const passes = (run) => this.filters.every(({ name, value }) => !value || FACETS[name](run).includes(value));
    for (const [tile, run] of this.tiles) tile.hidden = !(passes(run) && isNamed(run));
    for (const day of this.days) day.hidden = !day.querySelector(".run:not([hidden])");
    const found = [...this.tiles.keys()].filter((tile) => !tile.hidden);
    this.tally.textContent = this.tallyOf(found.map((tile) => this.tiles.get(tile)));
    this.list.scrollTop = 0;
    this.choose(found[0]);
  }

  tallyOf(runs) {
    const used = (word) => runs.reduce((sum, run) => sum + (run.word === word ? run.count : 0), 0);
    const share = runs.length < this.tiles.size ? `${runs.length.toLocaleString("en")} of ` : "";
    return [share + countOf(this.tiles.size, "run"), ...this.words.map((word) => countOf(used(word), word))].join(", ");
  }

  partsOf(run) {
    return run.parts.map(([name, size, count, colour]) => {
      const item = stamp("run-part", { name: `${count} × ${name}`, aside: size });
      item.querySelector("i").style.background = colour;
      return item;
    });
  }

  choose(tile) {
    if (!tile) return this.detail.replaceChildren(this.tiles.size ? "No run passes these filters." : "Nothing is cut.");
    const run = this.tiles.get(tile);
    const orders = run.orders.map(([order, pieces]) => `${order} (${countOf(pieces, "piece")})`);
    const figure = stamp("run-detail", {
      name: `Run ${run.id}`,
      badge: countOf(run.count, run.word),
      when: `${run.day} · pattern ${run.pattern} · ${run.waste.toFixed(1)} % waste`,
      facts: run.facts,
      orders: orders.length ? `For ${orders.join(", ")}` : "",
    });
    figure.querySelector(".drawing").append(drawingOf(run));
    figure.querySelector(".parts").append(...this.partsOf(run));
    tile.querySelector("input").checked = true;
    this.detail.replaceChildren(figure);
  }
}

globalThis.PatternBrowser = PatternBrowser;
