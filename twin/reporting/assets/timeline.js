const LAYOUT = { font: { family: "system-ui, sans-serif", color: "#1d2733" }, margin: { l: 10, r: 10, t: 36, b: 10 } };
const CONFIG = { responsive: true, displaylogo: false, displayModeBar: false, showTips: false };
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
const WAITS = new Set(["stack-away", "stack-back", "stack-full", "repair"]);
/** A lane with too many bars to draw is shaded in so many slices. */
const SLICES = 240;
const TABLE_COLOURS = ["#e76f51", "#7b2cbf", "#2a6f97", "#7f4f24"];

/** The first index below `length` for which `test` holds, given that it holds from there on. */
function firstWhere(length, test) {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function duration(seconds) {
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(2)} h`;
}

/** Stretches of time that follow each other, each with a number: its activity, or the pieces on a table. */
class Steps {
  static async unpack(packed, data) {
    return new this(new Uint32Array(await inflate(packed).arrayBuffer()), data);
  }

  constructor(columns, data) {
    const count = columns.length / 3;
    this.count = count;
    this.values = columns.subarray(0, count);
    this.activity = (step) => data.activities[columns[step]];
    [this.starts, this.ends] = [new Float64Array(count), new Float64Array(count)];
    for (let step = 0, clock = 0; step < count; step++) {
      clock += columns[count + step];
      this.starts[step] = clock / data.ticksASecond;
      clock += columns[2 * count + step];
      this.ends[step] = clock / data.ticksASecond;
    }
  }

  /** The view in equal slices, each with the share of its time that the steps which pass `test` take. */
  shares([from, to], slices, test) {
    const width = (to - from) / slices;
    return Array.from({ length: slices }, (_, slice) => {
      const [start, end] = [from + slice * width, from + (slice + 1) * width];
      let seconds = 0;
      for (let [step, last] = this.within(null, [start, end]); step < last; step++)
        if (test(step)) seconds += Math.min(this.ends[step], end) - Math.max(this.starts[step], start);
      return { start, end, share: seconds / width };
    });
  }

  /** The indexes from and up to which spans overlap the view. Without spans, the steps themselves. */
  within(spans, [from, to]) {
    const [length, span] = spans ? [spans.length, (index) => spans[index]] : [this.count, (index) => [index, index]];
    return [
      firstWhere(length, (index) => this.ends[span(index)[1]] > from),
      firstWhere(length, (index) => this.starts[span(index)[0]] >= to),
    ];
  }
}

/** One saw's steps, and the runs, cycles and waits that they make up. Each of those is [first step, last step]. */
class SawLog extends Steps {
  constructor(columns, data) {
    super(columns, data);
    [this.runs, this.cycles, this.waits, this.blocks] = [[], [], [], []];
    for (let step = 0; step < this.count; step++) {
      const [event, run] = this.activity(step);
      if (!step || run !== this.activity(step - 1)[1]) this.runs.push([step, step]);
      if (event === "load") this.cycles.push([step, step]);
      if (event === "blocked") this.blocks.push([step, step]);
      if (WAITS.has(event)) this.waits.push([step, step]);
      this.runs.at(-1)[1] = step;
      if (this.cycles.length && this.cycles.at(-1)[0] >= this.runs.at(-1)[0]) this.cycles.at(-1)[1] = step;
    }
  }
}

class Timeline {
  static async mount(element, data) {
    const named = (entries) => Promise.all(entries.map(async ([name, rows]) => [name, await Steps.unpack(rows, data)]));
    const saws = await Promise.all(data.saws.map((saw) => SawLog.unpack(saw, data)));
    const timeline = new Timeline(element, data, saws, await named(data.line), await named(data.tables));
    await timeline.show(timeline.whole);
    timeline.listen();
  }

  constructor(element, data, saws, line, tables) {
    Object.assign(this, { element, data, saws, line, tables });
    this.whole = [0, Math.max(data.end, 1)];
    this.mostWaiting = Math.max(1, ...tables.map(([, { values }]) => values.reduce((a, b) => Math.max(a, b), 0)));
    const names = new Set(data.stays.flat().map(([, , name]) => name));
    this.orders = new Map([...names].map((name, index) => [name, index]));
  }

  lane(name, saw) {
    return this.saws.length > 1 ? `Saw ${saw + 1} ${name.toLowerCase()}` : name;
  }

  listen() {
    this.element.on("plotly_relayout", (change) => {
      if ("xaxis.range[0]" in change) this.show([change["xaxis.range[0]"], change["xaxis.range[1]"]]);
    });
    this.element.on("plotly_doubleclick", () => this.show(this.whole));
    this.element.on("plotly_click", ({ points: [point] }) => point.customdata && this.zoomTo(...point.customdata));
    this.element
      .closest(".card")
      .querySelector(".zoom")
      .addEventListener("click", ({ target: { dataset } }) => {
        const [from, to] = this.view;
        const saw = this.saws[0];
        const spans = saw[dataset.zoom];
        if (dataset.zoom === "period") this.showPeriod(this.periodAt(to - from < this.whole[1] ? (from + to) / 2 : 0));
        else if (dataset.pan && this.period !== null) this.showPeriod(this.period + Number(dataset.pan));
        else if (dataset.pan) this.show([from, to].map((time) => time + dataset.pan * 0.8 * (to - from)));
        else if (dataset.zoom === "all") this.show(this.whole);
        else if (spans?.length) {
          const middle = to - from < this.whole[1] ? (from + to) / 2 : 0;
          const [first, last] = spans[Math.min(saw.within(spans, [middle, middle])[0], spans.length - 1)];
          this.zoomTo(saw.starts[first], saw.ends[last]);
        }
      });
  }

  periodAt(seconds) {
    const { periodEnds } = this.data;
    return firstWhere(periodEnds.length - 1, (period) => periodEnds[period] > seconds);
  }

  /** While the view is one period, the arrows go from period to period. */
  showPeriod(period) {
    const { periodEnds } = this.data;
    if (!(period in periodEnds)) return;
    this.zoomTo(periodEnds[period - 1] ?? 0, periodEnds[period]);
    this.period = period;
  }

  zoomTo(start, end) {
    const margin = 0.04 * (end - start) + 0.5;
    this.show([start - margin, end + margin]);
  }

  show(view) {
    [this.view, this.period] = [view, null];
    const traces = new Map();
    const hints = [];
    for (const [number, saw] of this.saws.entries()) this.addBars(traces, hints, saw, number);
    const stays = this.stayTraces(hints);
    this.addLine(traces);
    const all = [...traces.values(), ...stays, ...this.tableTraces(), ...this.stackTraces()];
    return Plotly.react(this.element, all, this.layout(hints), { ...CONFIG, doubleClick: false });
  }

  /** Bars of one name are one trace. Without a legend, each may have its own colour. */
  addBar(traces, name, lane, [start, end], colour, hover, { text = "", legend = true, least = 0 } = {}) {
    if (!traces.has(name)) {
      traces.set(name, {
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
    const trace = traces.get(name);
    const thinnest = (this.view[1] - this.view[0]) / 700;
    trace.base.push(start);
    trace.x.push(Math.max(end - start, least));
    trace.y.push(lane);
    trace.text.push(end - start > 3.2 * thinnest * (text.length + 2) * 1.6 ? text : "");
    trace.hovertext.push(`${hover}<br>${this.clock(start, 1)}, for ${duration(end - start)}`);
    trace.customdata.push([start, end]);
    if (!legend) trace.marker.color.push(colour);
  }

  /** The darker a slice, the more of its time it is `what`. */
  addShades(traces, lane, shares, colour, what) {
    const rgb = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
    for (const { start, end, share } of shares.filter((slice) => slice.share > 0)) {
      const hover = `${what} ${Math.round(100 * share)} % of the time`;
      const options = { legend: false, least: end - start };
      this.addBar(traces, "Shades", lane, [start, end], `rgba(${rgb},${share.toFixed(2)})`, hover, options);
    }
  }

  /** A lane for each recut saw and operator. */
  addLine(traces) {
    const crowd = Math.max(1, this.line.length / 6);
    for (const [lane, steps] of this.line) {
      const [from, to] = steps.within(null, this.view);
      if ((to - from) * crowd > MOST_BARS / 3) {
        const shares = steps.shares(this.view, Math.ceil(SLICES / crowd), (n) => steps.activity(n)[0] !== "blocked");
        this.addShades(traces, lane, shares, EVENTS[steps.activity(0)[0]][1], "Busy");
        continue;
      }
      for (let step = from; step < to; step++) {
        const [event, , subject] = steps.activity(step);
        const [name, colour] = EVENTS[event];
        const span = [steps.starts[step], steps.ends[step]];
        this.addBar(traces, name, lane, span, colour, subject ? `${name}: ${subject}` : name);
      }
    }
  }

  addBars(traces, hints, saw, number) {
    const thinnest = (this.view[1] - this.view[0]) / 700;
    const add = (name, lane, [first, last], ...looks) =>
      this.addBar(traces, name, this.lane(lane, number), [saw.starts[first], saw.ends[last]], ...looks);
    const each = (lane, spans, draw) => {
      const [from, to] = saw.within(spans, this.view);
      if (to - from > MOST_BARS)
        hints.push([this.lane(lane, number), `Zoom in to see these ${(to - from).toLocaleString("en")}`]);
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
      this.addShades(traces, this.lane(blocked, number), shares, orange, blocked);
    } else {
      for (const span of saw.blocks.slice(from, to)) add(blocked, blocked, span, orange, blocked, { least: thinnest });
    }
    // Waits stay visible at every zoom: each is drawn at least a hair wide, and those under that hair are skipped.
    let drawnUntil = -Infinity;
    for (const span of saw.waits.slice(...saw.within(saw.waits, this.view))) {
      if (saw.ends[span[1]] <= drawnUntil) continue;
      const [event, , part] = saw.activity(span[0]);
      const [name, colour] = EVENTS[event];
      const kind = part && event !== "stack-full" ? "Waiting for a station" : name;
      add(kind, "Waits", span, colour, part ? `${name}: ${part}` : name, { least: thinnest });
      drawnUntil = saw.starts[span[0]] + thinnest;
    }
  }

  /** Where stacks go by order, a lane for each station shows whose stack stands there. */
  stayTraces(hints) {
    const [from, to] = this.view;
    const thinnest = (to - from) / 700;
    const bars = this.data.stays.flatMap((stays, station) => {
      const lane = `Station ${station + 1}`;
      const inView = stays.filter(([start, end]) => end >= from && start <= to);
      if (inView.length * this.data.stays.length <= 2 * MOST_BARS)
        return inView.map(([start, end, name, isOrder]) => ({ lane, start, end, name, isOrder }));
      hints.push([lane, `Zoom in to see these ${inView.length.toLocaleString("en")}`]);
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
        x: bars.map((bar) => Math.max(bar.end - bar.start, thinnest)),
        y: bars.map((bar) => bar.lane),
        text: bars.map((bar) => (bar.end - bar.start > 5 * thinnest * (bar.name.length + 1) ? bar.name : "")),
        hovertext: bars.map(
          ({ start, end, name, isOrder }) =>
            `${isOrder ? "Order" : "Part"} ${name}<br>${this.clock(start, 1)}, for ${duration(end - start)}`,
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

  /** A moment of working time, as exactly as ticks `step` seconds apart need. */
  clock(seconds, step) {
    const whole = Math.round(seconds);
    const { calendar } = this.data;
    if (calendar) {
      const [worked, begins] =
        calendar[Math.max(0, firstWhere(calendar.length, (index) => calendar[index][0] > whole) - 1)];
      const moment = new Date(Date.parse(`${begins}Z`) + 1000 * (whole - worked));
      const day = moment.toLocaleDateString("en-GB", {
        weekday: "short",
        day: "numeric",
        month: "short",
        timeZone: "UTC",
      });
      return `${day} ${moment.toISOString().slice(11, step < 60 ? 19 : 16)}`;
    }
    const two = (number) => String(Math.floor(number)).padStart(2, "0");
    const time = `${Math.floor(whole / 3600)}:${two((whole / 60) % 60)}`;
    return step < 60 ? `${time}:${two(whole % 60)}` : time;
  }

  ticks() {
    const [from, to] = this.view;
    const least = (to - from) / Math.max(3, this.element.clientWidth / (this.data.calendar ? 190 : 130));
    const steps = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 28800];
    const step = steps.find((size) => size >= least) ?? 36000 * 2 ** Math.ceil(Math.log2(least / 36000));
    if (this.data.calendar && step > 14400) return this.dayTicks(least / 2);
    const tickvals = [];
    for (let time = Math.max(0, Math.ceil(from / step) * step); time <= to; time += step) tickvals.push(time);
    return { tickvals, ticktext: tickvals.map((time) => this.clock(time, step)) };
  }

  /** Where each date's work begins, and no closer than `least` seconds. */
  dayTicks(least) {
    const tickvals = [];
    for (const [index, [worked, begins]] of this.data.calendar.entries()) {
      const isNewDay = !this.data.calendar[index - 1]?.[1].startsWith(begins.slice(0, 10));
      if (isNewDay && worked - (tickvals.at(-1) ?? -least) >= least) tickvals.push(worked);
    }
    return { tickvals, ticktext: tickvals.map((time) => this.clock(time, 60).slice(0, -" 00:00".length)) };
  }

  layout(hints) {
    const { periodEnds, stacks, stations } = this.data;
    const lanes = this.saws.flatMap(({ blocks }, saw) =>
      ["Runs", "Cycles", "Cuts", "Waits", ...(blocks.length ? ["Blocked"] : [])].map((name) => this.lane(name, saw)),
    );
    lanes.push(...this.line.map(([name]) => name));
    lanes.push(...this.data.stays.map((_, station) => `Station ${station + 1}`));
    const [laneHeight, stackHeight] = [lanes.length * (lanes.length > 4 ? 26 : 44), 150];
    const tableHeight = this.tables.length ? 130 : 0;
    const height = laneHeight + tableHeight + stackHeight;
    const [stacksEnd, split] = [stackHeight / height, (stackHeight + tableHeight) / height];
    const bells = periodEnds.length > 1 ? periodEnds.filter((time) => time > this.view[0] && time < this.view[1]) : [];
    const highest = stacks.open.reduce((most, open) => Math.max(most, open), stations ?? 1);
    const soft = { size: 12, color: "#5b6775" };
    return {
      ...LAYOUT,
      height: height + 110,
      barmode: "overlay",
      hovermode: "closest",
      showlegend: true,
      legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
      xaxis: {
        range: [...this.view],
        anchor: "y2",
        gridcolor: "#e8ebef",
        zeroline: false,
        automargin: true,
        title: {
          text: this.data.calendar ? "Date and time, without the hours off work" : "Working time (hours:minutes)",
        },
        ...this.ticks(),
      },
      yaxis: {
        type: "category",
        categoryorder: "array",
        categoryarray: lanes,
        range: [lanes.length - 0.5, -0.5],
        domain: [split + 0.03, 1],
        fixedrange: true,
        automargin: true,
        ticksuffix: " ",
      },
      yaxis2: {
        domain: [0, stacksEnd - 0.03],
        range: [0, highest + 0.8],
        dtick: Math.ceil(highest / 5),
        fixedrange: true,
        gridcolor: "#e8ebef",
        automargin: true,
        title: { text: "Open stacks" },
      },
      ...(tableHeight && {
        yaxis3: {
          domain: [stacksEnd + 0.02, split - 0.02],
          range: [0, 1.1 * this.mostWaiting + 0.3],
          dtick: Math.ceil(this.mostWaiting / 4),
          fixedrange: true,
          gridcolor: "#e8ebef",
          automargin: true,
          title: { text: "Pieces waiting" },
        },
      }),
      annotations: [
        ...hints.map(([lane, text]) => ({
          text,
          y: lanes.indexOf(lane),
          x: 0.5,
          xref: "paper",
          showarrow: false,
          font: soft,
        })),
        ...(bells.length > (this.data.calendar ? 6 : 12) ? [] : bells).map((time) => ({
          text: `end of ${this.data.periodNames[periodEnds.indexOf(time)]}`,
          x: time,
          xanchor: "right",
          y: split,
          yref: "paper",
          yanchor: "middle",
          showarrow: false,
          font: soft,
        })),
      ],
      shapes: (bells.length > 60 ? [] : bells).map((time) => ({
        type: "line",
        x0: time,
        x1: time,
        y0: 0,
        y1: 1,
        yref: "paper",
        line: { color: "#5b6775", width: 1, dash: "dot" },
      })),
    };
  }
}

globalThis.Timeline = Timeline;
