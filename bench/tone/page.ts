import { AudioSync } from 'beatlock';
import { followWithTone } from 'beatlock/tone';
import * as Tone from 'tone';
import { bufferOf, clickSamples } from '../../test/support/signals.js';
import { tapClicks } from '../../test/support/tap.js';
import { compare, percentile, seeded, sleep } from '../measure.js';

const TEMPO = 122.5;
const SIXTEENTH = 15_000 / TEMPO;

/** The peer: the Transport is told of each change by hand, as the song is. */
function byHand(sync) {
  Tone.setContext(sync.context);
  const transport = Tone.getTransport();
  transport.bpm.value = TEMPO;
  const ticksOf = (position) => Math.round((position / SIXTEENTH / 4) * transport.PPQ);
  const rejoin = () => {
    transport.stop();
    if (sync.state !== 'playing') return;
    transport.bpm.value = TEMPO * sync.rate;
    transport.start(undefined, `${ticksOf(sync.sound.seek() * 1000)}i`);
  };
  for (const event of ['change', 'loop']) sync.on(event, rejoin);
}

window.run = async (follower, ms) => {
  const { context } = new AudioSync();
  await context.resume();
  const { sampleRate } = context;
  const clicks = (length, every) => bufferOf(clickSamples({ ms: length, every, sampleRate }), sampleRate);
  const sync = new AudioSync(clicks(120_000, SIXTEENTH), { tempo: TEMPO, interval: '4/4' });
  await sync.ready;
  if (follower === 'beatlock') await followWithTone(sync);
  else byHand(sync);

  const [output, click] = [new GainNode(context), clicks(5, 100)];
  const sound = (time) => new Tone.ToneBufferSource(click).connect(output).start(time);
  new Tone.Sequence(sound, [1, 2, 3, 4], '16n').start(0);
  const [song, tone] = [await tapClicks(sync.output), await tapClicks(output)];

  await sleep(500);
  const random = seeded(6);
  const moves = [
    () => sync.play(),
    () => sync.seek(random() * 60_000),
    () => Object.assign(sync, { rate: 0.6 + random() * 0.8 }),
    () => sync.loop(`bar ${sync.now().bar} beat 1`, `bar ${sync.now().bar} beat 2`),
    () => sync.exitLoop(),
    () => sync.pause(),
  ];
  const changes = [];
  for (let i = 0; i < ms / 1500 || i % moves.length; i++) {
    moves[i % moves.length]();
    changes.push(context.currentTime);
    await sleep(1000 + random() * 1000);
  }

  const { lookAhead } = Tone.getContext();
  const settled = (time) => !changes.some((change) => time >= change && time < change + lookAhead + 0.002);
  const [due, played] = [song, tone].map(({ times }) => times.filter(settled).map((time) => time * 1000));
  const nearest = played.map((time) => Math.min(...due.map((other) => Math.abs(other - time))));
  return { ...compare(due, played), worst: percentile(nearest, 1), changes: changes.length };
};
