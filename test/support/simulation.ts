import { parseCue } from '../../src/cues/cue.js';
import { CueSheet } from '../../src/cues/cue-sheet.js';
import { Scheduler } from '../../src/cues/scheduler.js';
import { Timeline } from '../../src/playback/timeline.js';
import { BeatGrid } from '../../src/time/beat-grid.js';
import { parseTime } from '../../src/time/notation.js';

export const cueOf = ({ at, ...options }) => parseCue('cue', options, at === undefined ? at : parseTime('at', at));

export function sheetOf(cues, layout = {}) {
  const grid = BeatGrid.constant({ tempo: 120 });
  return new CueSheet(cues.map(cueOf), { grid, firstBeat: 0, interval: 250, delay: 0, ...layout });
}

/** A real scheduler and timeline on a clock that the test moves. Times are in seconds. */
export function simulate({ cues, layout, duration = Infinity, latency = 0.04, offset = 0, lookAhead = 0.1 }) {
  let due = Infinity;
  let ring = () => {};
  const clock = {
    running: true,
    settled: true,
    rendered: () => sim.time,
    heard: () => sim.time - sim.latency,
    heardAt: (ms) => ms / 1000 - sim.latency,
    adjustment: 0,
  };
  const timeline = new Timeline(duration);
  const sim = {
    time: 0,
    latency,
    clock,
    timeline,
    wakes: 0,
    scheduled: [],
    heard: [],
    arrivals: [],
    asleep: () => due === Infinity,
    /** As in `soonestChange`, no change takes effect before the last. */
    change(change, at = Math.max(sim.time + 0.025, timeline.changedAt)) {
      timeline.apply(change, at);
      sim.scheduler.follow(clock, timeline.playhead, at);
    },
    /** Runs up to a time, ringing the alarm whenever it is due. */
    async runTo(time) {
      await undefined;
      while (due <= time) {
        sim.time = Math.max(sim.time, due);
        due = Infinity;
        sim.wakes++;
        ring();
      }
      sim.time = time;
    },
  };
  sim.scheduler = new Scheduler(sheetOf(cues, layout), {
    offset,
    lookAhead,
    createAlarm(callback) {
      ring = callback;
      return {
        set(wait) {
          due = sim.time + Math.max(0, wait) / 1000 + 1e-7;
        },
        dispose() {
          due = Infinity;
        },
      };
    },
    scheduled(cue, tick) {
      sim.scheduled.push({ tick, at: sim.time });
      cue.onSchedule?.(tick);
    },
    heard(cue, tick) {
      sim.heard.push({ tick, at: sim.time });
      cue.onBeat?.(tick);
    },
    arrived: (arrival, time) => sim.arrivals.push([arrival, time]),
  });
  return sim;
}
