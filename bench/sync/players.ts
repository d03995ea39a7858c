import { AudioSync } from 'beatlock';
import { Howl, Howler } from 'howler';
import { bufferOf, clickSamples, clickWav } from '../../test/support/signals.js';

/** Sixteenths at 120 BPM. */
export const INTERVAL = 125;

async function beatlock(source, settings) {
  const player = { onBeat: () => {} };
  const onBeat = () => player.onBeat();
  const sync = new AudioSync(source, { tempo: 120, interval: '1/16', ...settings(onBeat) });
  await sync.ready;
  return Object.assign(player, {
    output: Howler.masterGain,
    play: () => sync.play(),
    pause: () => sync.pause(),
    seek: (ms) => sync.seek(ms),
    rate: (rate) => Object.assign(sync, { rate }),
    loop: (from, to) => sync.loop(from, to),
  });
}

function clickTrack(ms) {
  const { sampleRate } = new AudioSync().context;
  return bufferOf(clickSamples({ ms, every: INTERVAL, sampleRate }), sampleRate);
}

/** Tone starts each click itself, so it is never asked to keep a recording in step. The output latency is added by hand. */
async function tone() {
  const Tone = await import('tone');
  const context = new AudioContext();
  Tone.setContext(context);
  const [transport, output, player] = [Tone.getTransport(), new GainNode(context), { onBeat: () => {} }];
  const buffer = bufferOf(clickSamples({ ms: 5, every: 5, sampleRate: context.sampleRate }), context.sampleRate);
  output.connect(context.destination);
  transport.scheduleRepeat(
    (time) => {
      const click = new AudioBufferSourceNode(context, { buffer });
      click.connect(output);
      click.start(time);
      Tone.getDraw().schedule(() => player.onBeat(), time + (context.outputLatency ?? 0));
    },
    '16n',
    0,
  );
  const ticks = (ms) => Math.round((ms / 500) * transport.PPQ);
  return Object.assign(player, {
    output,
    play: () => transport.start(),
    pause: () => transport.pause(),
    seek: (ms) => Object.assign(transport, { ticks: ticks(ms) }),
    rate: (rate) => Object.assign(transport.bpm, { value: 120 * rate }),
    loop: (from, to) =>
      Object.assign(transport, { loopStart: `${ticks(from)}i`, loopEnd: `${ticks(to)}i`, loop: true }),
  });
}

/** Each takes the length of the click track in ms. */
export const players = {
  beatlock: (ms) => beatlock(clickTrack(ms), (onBeat) => ({ onBeat })),
  stream: (ms) => beatlock(clickWav({ ms, every: INTERVAL }), (onBeat) => ({ onBeat, stream: true })),
  howl: (ms) => {
    const src = URL.createObjectURL(new Blob([clickWav({ ms, every: INTERVAL })]));
    return beatlock(new Howl({ src, format: ['wav'] }), (onBeat) => ({ onBeat }));
  },
  cues: (ms) =>
    beatlock(clickTrack(ms), (onBeat) =>
      Object.fromEntries(Array.from({ length: 10_000 }, (_, i) => [i * INTERVAL, { duration: 1, onBeat }])),
    ),
  tone,
};
