import type { Command } from 'commander';
import { STRETCH_RANGE } from '../../deck/pitch-options.js';
import { clockTime } from '../../node/clock-time.js';
import { about } from '../../node/faults.js';
import { UsageError } from '../faults.js';
import type { Pool } from '../jobs/pool.js';
import { round } from '../output/round.js';
import type { WavOutput } from '../output/wav-writer.js';
import { writeAudio } from '../output/write-audio.js';
import { checkFolderOf, checkOutputs } from '../output/write-whole.js';
import { plain, print } from '../terminal/print.js';
import { Progress } from '../terminal/progress.js';
import { detect } from './detect.js';
import { addReadingOptions, bitsOption, numberOption, type ReadingOptions, tempoOption } from './options.js';

interface Options extends ReadingOptions {
  rate?: number;
  toTempo?: number;
  fromTempo?: number;
  pitch?: number;
  bits: WavOutput['bits'];
}

const [SLOWEST, FASTEST] = STRETCH_RANGE;
const MOST_CENTS = 2400;

/** The rate, and how it came about. */
async function rateFor(path: string, options: Options): Promise<[rate: number, account: string]> {
  const { rate = 1, toTempo, fromTempo } = options;
  if (!toTempo) return [rate, `rate ${rate}`];
  const from = fromTempo ?? (await detect(path, options, 'pass --from-tempo or --rate')).tempo;
  const needed = toTempo / from;
  const account = `${round(from, 2)} to ${toTempo} BPM is rate ${round(needed, 4)}`;
  if (needed < SLOWEST || needed > FASTEST)
    throw new UsageError(`${account}; the limits are ${SLOWEST} and ${FASTEST}`);
  return [needed, account];
}

async function stretch(path: string, output: string, options: Options, pool: Pool): Promise<void> {
  const { toTempo, pitch, partial, bits } = options;
  if (options.fromTempo && !toTempo) throw new UsageError('--from-tempo goes with --to-tempo');
  if ((options.rate ?? toTempo ?? pitch) === undefined) throw new UsageError('pass --rate, --to-tempo or --pitch');
  await checkOutputs([output], [path]);
  await checkFolderOf(output);
  const [rate, account] = await rateFor(path, options);
  const { duration, lowered } = await writeAudio({ path: output, bits }, (wav) => {
    const job = { input: { path, partial }, output: wav, rate, pitchShiftCents: pitch ?? 0 };
    return about(path, () => new Progress('Stretching').track(path, (watcher) => pool.run('stretch', job, watcher)));
  });
  const notes = [
    account,
    pitch && `pitch ${pitch > 0 ? '+' : ''}${pitch} cents (${round(pitch / 100, 2)} semitones)`,
    `${clockTime(duration / 1000)} long`,
    lowered >= 0.05 && `${lowered.toFixed(1)} dB quieter, so as not to clip`,
  ];
  print(`${plain(output)}: ${notes.filter(Boolean).join(', ')}\n`);
}

export function addStretch(program: Command, pool: Pool): void {
  const command = program
    .command('stretch')
    .description("change a song's speed and its pitch, each without the other")
    .argument('<in>', 'the song')
    .argument('<out>', 'where to write the result')
    .addOption(numberOption('--rate <rate>', 'how many times as fast, from 0.25 to 4', SLOWEST, FASTEST))
    .addOption(tempoOption('--to-tempo <bpm>', 'the tempo that the result should have').conflicts('rate'))
    .addOption(tempoOption('--from-tempo <bpm>', "with --to-tempo: the song's tempo, instead of detecting it"))
    .addOption(numberOption('--pitch <cents>', 'the change of pitch; 100 is a semitone', -MOST_CENTS, MOST_CENTS))
    .addOption(bitsOption());
  addReadingOptions(command).action((path: string, out: string, options: Options) => stretch(path, out, options, pool));
}
