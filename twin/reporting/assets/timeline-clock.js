// Seconds of work as people read them: as dates and times where there is a calendar, and else as hours and minutes.

const [PIXELS_A_DATE, PIXELS_A_TIME] = [190, 130];

class WorkingClock {
  /** The calendar has each stretch of working time: the seconds worked before it, and when it begins. */
  constructor(calendar) {
    this.calendar = calendar;
  }

  /** A moment of working time, as exactly as ticks `step` seconds apart need. */
  read(seconds, step) {
    const whole = Math.round(seconds);
    const { calendar } = this;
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

  /** For a view that is so many pixels wide. */
  ticks([from, to], pixels) {
    const least = (to - from) / Math.max(3, pixels / (this.calendar ? PIXELS_A_DATE : PIXELS_A_TIME));
    const steps = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 28800];
    const step = steps.find((size) => size >= least) ?? 36000 * 2 ** Math.ceil(Math.log2(least / 36000));
    if (this.calendar && step > 14400) return this.dayTicks(least / 2);
    const tickvals = [];
    for (let time = Math.max(0, Math.ceil(from / step) * step); time <= to; time += step) tickvals.push(time);
    return { tickvals, ticktext: tickvals.map((time) => this.read(time, step)) };
  }

  /** Where each date's work begins, and no closer than `least` seconds. */
  dayTicks(least) {
    const tickvals = [];
    for (const [index, [worked, begins]] of this.calendar.entries()) {
      const isNewDay = !this.calendar[index - 1]?.[1].startsWith(begins.slice(0, 10));
      if (isNewDay && worked - (tickvals.at(-1) ?? -least) >= least) tickvals.push(worked);
    }
    return { tickvals, ticktext: tickvals.map((time) => this.read(time, 60).slice(0, -" 00:00".length)) };
  }
}

globalThis.WorkingClock = WorkingClock;
