import { DeckEngine } from '../../src/deck/dsp/engine.js';
import { inFrames } from '../../src/deck/frame-segments.js';
import { DeckPlanner } from '../../src/deck/motion/deck-planner.js';
import { AT_REST } from '../../src/deck/motion/state.js';
import { checkSound } from '../../src/deck/settings.js';
import { stretcherModule } from '../../src/deck/wasm.js';

export const SAMPLE_RATE = 44_100;

export function stateOf(sound = {}, stems = 1) {
  const gains = new Float64Array(stems).fill(1);
  return { ...AT_REST, position: 0, slip: false, reverse: false, sound: checkSound({}, sound), gains };
}

/** A real planner and engine with no browser. `stems` are mono; times are in seconds. */
export async function deckRig(stems, sound = {}) {
  const engine = new DeckEngine(
    stems.map((samples) => [samples, samples]),
    SAMPLE_RATE,
    await stretcherModule(),
  );
  const planner = new DeckPlanner(stateOf(sound, stems.length), (stems[0].length * 1000) / SAMPLE_RATE);
  const block = [new Float32Array(128), new Float32Array(128)];
  const out = [];
  const rig = {
    engine,
    planner,
    /** Renders up to a time. */
    runTo(time) {
      while (out.length < time * SAMPLE_RATE) {
        for (const channel of block) channel.fill(0);
        engine.clock[0] = out.length;
        engine.render(block);
        out.push(...block[0]);
      }
    },
    /** Makes a change that takes effect at `time`, of which the engine hears `lead` before. */
    at(time, change, lead = 0.035) {
      const segments = planner.plan(time, typeof change === 'function' ? change : () => change);
      return rig.send(time - lead, inFrames(segments, SAMPLE_RATE));
    },
    /** Gives the engine a message at a time. */
    send(time, lines) {
      rig.runTo(time);
      engine.clock[0] = out.length;
      engine.update(structuredClone(lines));
      return rig;
    },
    samples(from, to) {
      rig.runTo(to);
      return Float32Array.from(out.slice(Math.round(from * SAMPLE_RATE), Math.round(to * SAMPLE_RATE)));
    },
  };
  return rig;
}
