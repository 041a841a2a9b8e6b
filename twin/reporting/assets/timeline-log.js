// The twin's log as the timeline reads it: unpacked, and searched by time.

const WAITS = new Set(["stack-away", "stack-back", "stack-full", "repair"]);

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

Object.assign(globalThis, { firstWhere, SawLog, Steps, WAITS });
