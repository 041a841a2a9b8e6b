// The timeline of a replay: its frame, and moving about in it.

const LAYOUT = { font: { family: "system-ui, sans-serif", color: "#1d2733" }, margin: { l: 10, r: 10, t: 36, b: 10 } };
const CONFIG = { responsive: true, displaylogo: false, displayModeBar: false, showTips: false };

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
    this.clock = new WorkingClock(data.calendar);
    this.laneOf = (name, saw) => (saws.length > 1 ? `Saw ${saw + 1} ${name.toLowerCase()}` : name);
    this.whole = [0, Math.max(data.end, 1)];
    this.mostWaiting = Math.max(1, ...tables.map(([, { values }]) => values.reduce((a, b) => Math.max(a, b), 0)));
    const names = new Set(data.stays.flat().map(([, , name]) => name));
    this.orders = new Map([...names].map((name, index) => [name, index]));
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
    const { all, hints } = new Traces(this);
    return Plotly.react(this.element, all, this.layout(hints), { ...CONFIG, doubleClick: false });
  }

  layout(hints) {
    const { periodEnds, stacks, stations } = this.data;
    const lanes = this.saws.flatMap(({ blocks }, saw) =>
      ["Runs", "Cycles", "Cuts", "Waits", ...(blocks.length ? ["Blocked"] : [])].map((name) => this.laneOf(name, saw)),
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
        ...this.clock.ticks(this.view, this.element.clientWidth),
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
