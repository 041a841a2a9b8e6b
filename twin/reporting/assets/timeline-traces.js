// What the timeline draws for one view. Where there is too much to draw, it shades a lane or says to zoom in.

const MOST_BARS = 1200;
const EVENTS = {
  "pattern-change": ["Pattern change", "#6c757d"],
  load: ["Load", "#adb5bd"],
  rip: ["Rip", "#2a6f97"],
  "next-group": ["Next group", "#b8a1d9"],
  crosscut: ["Crosscut", "#61a5c2"],
  recut: ["Recut", "#e09f3e"],
  "stack-away": ["Stack taken away", "#c1121f"],
  "stack-back": ["Stack brought back", "#c1121f"],
  "stack-full": ["Full stack taken away", "#7f4f24"],
  "stack-piece": ["Label and stack", "#588157"],
  blocked: ["Blocked", "#e76f51"],
  repair: ["Breakdown", "#1d2733"],
};
const ORDER_COLOURS = ["#a8d5ba", "#f2cc8f", "#a9c7da", "#d4b8e8", "#f4b6a6", "#c9d98b", "#8fd3d3", "#e8b4cb"];
const BAR = {
  type: "bar",
  orientation: "h",
  width: 0.74,
  hoverinfo: "text",
  textangle: 0,
  textposition: "inside",
  insidetextanchor: "middle",
  constraintext: "inside",
};
/** A lane with too many bars to draw is shaded in so many slices. */
const SLICES = 240;
const TABLE_COLOURS = ["#e76f51", "#7b2cbf", "#2a6f97", "#7f4f24"];
/** A hair's width, which can still be seen, goes so many times into the view. */
const HAIRS = 700;

function duration(seconds) {
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(2)} h`;
}

class Traces {
  /** `all` is then for Plotly, and `hints` has a lane and its text for each that is left empty. */
  constructor({ data, saws, line, tables, orders, clock, laneOf, whole, view }) {
    Object.assign(this, { data, saws, line, tables, orders, clock, laneOf, whole, view, bars: new Map(), hints: [] });
    this.thinnest = (view[1] - view[0]) / HAIRS;
    for (const [number, saw] of saws.entries()) this.addBars(saw, number);
    const stays = this.stayTraces();
    this.addLine();
    this.all = [...this.bars.values(), ...stays, ...this.tableTraces(), ...this.stackTraces()];
  }

  /** Bars of one name are one trace. Without a legend, each may have its own colour. */
  addBar(name, lane, [start, end], colour, hover, { text = "", legend = true, least = 0 } = {}) {
    if (!this.bars.has(name)) {
      this.bars.set(name, {
        ...BAR,
        name,
        showlegend: legend,
        base: [],
        x: [],
        y: [],
        text: [],
        hovertext: [],
        customdata: [],
        marker: { color: legend ? colour : [], line: { color: "#fff", width: least ? 0 : 0.5 } },
      });
    }
    const trace = this.bars.get(name);
    trace.base.push(start);
    trace.x.push(Math.max(end - start, least));
    trace.y.push(lane);
    trace.text.push(end - start > 3.2 * this.thinnest * (text.length + 2) * 1.6 ? text : "");
    trace.hovertext.push(`${hover}<br>${this.clock.read(start, 1)}, for ${duration(end - start)}`);
    trace.customdata.push([start, end]);
    if (!legend) trace.marker.color.push(colour);
  }

  /** The darker a slice, the more of its time it is `what`. */
  addShades(lane, shares, colour, what) {
    const rgb = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
    for (const { start, end, share } of shares.filter((slice) => slice.share > 0)) {
      const hover = `${what} ${Math.round(100 * share)} % of the time`;
      const options = { legend: false, least: end - start };
      this.addBar("Shades", lane, [start, end], `rgba(${rgb},${share.toFixed(2)})`, hover, options);
    }
  }

  /** A lane for each recut saw and operator. */
  addLine() {
    const crowd = Math.max(1, this.line.length / 6);
    for (const [lane, steps] of this.line) {
      const [from, to] = steps.within(null, this.view);
      if ((to - from) * crowd > MOST_BARS / 3) {
        const shares = steps.shares(this.view, Math.ceil(SLICES / crowd), (n) => steps.activity(n)[0] !== "blocked");
        this.addShades(lane, shares, EVENTS[steps.activity(0)[0]][1], "Busy");
        continue;
      }
      for (let step = from; step < to; step++) {
        const [event, , subject] = steps.activity(step);
        const [name, colour] = EVENTS[event];
        const span = [steps.starts[step], steps.ends[step]];
        this.addBar(name, lane, span, colour, subject ? `${name}: ${subject}` : name);
      }
    }
  }

  addBars(saw, number) {
    const add = (name, lane, [first, last], ...looks) =>
      this.addBar(name, this.laneOf(lane, number), [saw.starts[first], saw.ends[last]], ...looks);
    const each = (lane, spans, draw) => {
      const [from, to] = saw.within(spans, this.view);
      if (to - from > MOST_BARS)
        this.hints.push([this.laneOf(lane, number), `Zoom in to see these ${(to - from).toLocaleString("en")}`]);
      else for (let index = from; index < to; index++) draw(spans ? spans[index] : [index, index], index);
    };
    each("Runs", saw.runs, (span, index) => {
      const [run, pattern] = this.data.runs[saw.activity(span[0])[1]];
      const hover = pattern ? `Run ${run}, pattern ${pattern}` : "Rejected pieces, cut again";
      const colour = pattern ? ["#16384f", "#2a6f97"][index % 2] : "#e09f3e";
      add("Runs", "Runs", span, colour, hover, { text: run, legend: false });
    });
    each("Cycles", saw.cycles, (span, index) => {
      const [, , stock, sheets] = saw.activity(span[0]);
      add("Cycles", "Cycles", span, ["#89b5cf", "#b5d2e3"][index % 2], `Cycle ${index + 1}: ${sheets} × ${stock}`, {
        legend: false,
      });
    });
    each("Cuts", null, (span) => {
      const [event] = saw.activity(span[0]);
      const [name, colour] = EVENTS[event];
      if (!WAITS.has(event) && event !== "blocked") add(name, "Cuts", span, colour, name);
    });
    const [[from, to], [blocked, orange]] = [saw.within(saw.blocks, this.view), EVENTS.blocked];
    if (to - from > MOST_BARS / 3) {
      const shares = saw.shares(this.view, SLICES, (step) => saw.activity(step)[0] === "blocked");
      this.addShades(this.laneOf(blocked, number), shares, orange, blocked);
    } else {
      for (const span of saw.blocks.slice(from, to))
        add(blocked, blocked, span, orange, blocked, { least: this.thinnest });
    }
    // Waits stay visible at every zoom: each is drawn at least a hair wide, and those under that hair are skipped.
    let drawnUntil = -Infinity;
    for (const span of saw.waits.slice(...saw.within(saw.waits, this.view))) {
      if (saw.ends[span[1]] <= drawnUntil) continue;
      const [event, , part] = saw.activity(span[0]);
      const [name, colour] = EVENTS[event];
      const kind = part && event !== "stack-full" ? "Waiting for a station" : name;
      add(kind, "Waits", span, colour, part ? `${name}: ${part}` : name, { least: this.thinnest });
      drawnUntil = saw.starts[span[0]] + this.thinnest;
    }
  }

  /** Where stacks go by order, a lane for each station shows whose stack stands there. */
  stayTraces() {
    const [from, to] = this.view;
    const bars = this.data.stays.flatMap((stays, station) => {
      const lane = `Station ${station + 1}`;
      const inView = stays.filter(([start, end]) => end >= from && start <= to);
      if (inView.length * this.data.stays.length <= 2 * MOST_BARS)
        return inView.map(([start, end, name, isOrder]) => ({ lane, start, end, name, isOrder }));
      this.hints.push([lane, `Zoom in to see these ${inView.length.toLocaleString("en")}`]);
      return [];
    });
    if (!bars.length) return [];
    const colourOf = (name) => ORDER_COLOURS[this.orders.get(name) % ORDER_COLOURS.length];
    return [
      {
        ...BAR,
        name: "Stacks",
        showlegend: false,
        base: bars.map((bar) => bar.start),
        x: bars.map((bar) => Math.max(bar.end - bar.start, this.thinnest)),
        y: bars.map((bar) => bar.lane),
        text: bars.map((bar) => (bar.end - bar.start > 5 * this.thinnest * (bar.name.length + 1) ? bar.name : "")),
        hovertext: bars.map(
          ({ start, end, name, isOrder }) =>
            `${isOrder ? "Order" : "Part"} ${name}<br>${this.clock.read(start, 1)}, for ${duration(end - start)}`,
        ),
        customdata: bars.map((bar) => [bar.start, bar.end]),
        marker: { color: bars.map((bar) => (bar.isOrder ? colourOf(bar.name) : "#ced4da")) },
      },
    ];
  }

  /** The pieces on each saw's table. Where the changes are too many to draw, the most in each slice of time. */
  tableTraces() {
    const line = { type: "scatter", mode: "lines", yaxis: "y3" };
    const slice = (this.view[1] - this.view[0]) / SLICES;
    const traces = this.tables.map(([saw, steps]) => {
      const [from, to] = steps.within(null, this.view);
      const [x, y] = [[this.view[0]], [0]];
      for (let step = from; step < to; step++) {
        if (to - from > MOST_BARS / 3 && steps.ends[step] - x.at(-1) < slice)
          y[y.length - 1] = Math.max(y.at(-1), steps.values[step]);
        else {
          x.push(steps.starts[step]);
          y.push(steps.values[step]);
        }
      }
      return {
        ...line,
        name: this.saws.length > 1 ? `On table ${saw + 1}` : "On the table",
        x: [...x, to > from ? steps.ends[to - 1] : this.view[1]],
        y: [...y, 0],
        line: { shape: "hv", color: TABLE_COLOURS[saw % TABLE_COLOURS.length], width: 1.5 },
        hovertemplate: "%{y} waiting<extra></extra>",
      };
    });
    const { outfeed } = this.data;
    const room = { name: "Outfeed", x: this.whole, y: [outfeed, outfeed], hoverinfo: "skip" };
    return traces.length ? [...traces, { ...line, ...room, line: { color: "#5b6775", dash: "dash", width: 1 } }] : [];
  }

  stackTraces() {
    const { stacks, stations } = this.data;
    const line = { type: "scatter", mode: "lines", yaxis: "y2" };
    const traces = [
      {
        ...line,
        name: "Open stacks",
        x: [0, ...stacks.seconds],
        y: [0, ...stacks.open],
        fill: "tozeroy",
        fillcolor: "rgba(88,129,87,.2)",
        line: { shape: "hv", color: "#588157", width: 1.5 },
        hovertemplate: "%{y} open<extra></extra>",
      },
    ];
    const limit = { color: "#c1121f", dash: "dash", width: 1.5 };
    if (stations)
      traces.push({
        ...line,
        name: "Stations",
        x: this.whole,
        y: [stations, stations],
        line: limit,
        hoverinfo: "skip",
      });
    return traces;
  }
}

globalThis.Traces = Traces;
