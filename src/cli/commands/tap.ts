import { type Command, Option } from 'commander';
import { about } from '../../node/faults.js';
import { asUsage, UsageError } from '../faults.js';
import { parseTapFile, parseTapList, type Taps } from '../input/taps.js';
import { decodeText, readBytes } from '../input/text.js';
import { MOST_TAPS } from '../limits.js';
import { summarizeTaps, type TapSummary } from '../tap-summary.js';
import { tapLive } from '../terminal/live-taps.js';
import { print } from '../terminal/print.js';

interface Options {
  intervals?: string[];
  timestamps?: string[];
  file?: string;
  json?: boolean;
}

async function summarize({ intervals, timestamps, file }: Options): Promise<{ source: string } & TapSummary> {
  const sumUp = ({ kind, times }: Taps) => ({ source: kind, ...summarizeTaps(times) });
  if (intervals) return asUsage(() => sumUp(parseTapList('intervals', intervals.join(' '))));
  if (timestamps) return asUsage(() => sumUp(parseTapList('timestamps', timestamps.join(' '))));
  if (file !== undefined) return about(file, async () => sumUp(parseTapFile(decodeText(await readBytes(file)))));
  const times = await tapLive();
  if (times.length > 1) return { source: 'live', ...summarizeTaps(times.slice(-MOST_TAPS)) };
  throw new UsageError(
    'a tempo needs at least two taps; tap in a terminal, or pass --intervals, --timestamps or --file',
  );
}

async function tap(options: Options): Promise<void> {
  const summary = await summarize(options);
  const { bpm, tapCount, tapsUsed, averageIntervalMs, medianIntervalMs } = summary;
  const taps = tapsUsed < tapCount ? `${tapsUsed} of ${tapCount}` : tapCount;
  const gaps = `mean interval ${averageIntervalMs} ms, median ${medianIntervalMs} ms`;
  print(`${options.json ? JSON.stringify(summary) : `${bpm.toFixed(2)} BPM from ${taps} taps (${gaps})`}\n`);
}

export function addTap(program: Command): void {
  program
    .command('tap')
    .description('find a tempo from taps: a list of them, or your own as you make them')
    .addOption(new Option('--intervals <ms...>', 'the gaps between taps, such as 500,502,498').conflicts('timestamps'))
    .addOption(new Option('--timestamps <ms...>', 'the times of taps, such as 0,500,1002').conflicts('file'))
    .addOption(new Option('--file <file>', 'a file of either; - is standard input').conflicts('intervals'))
    .option('--json', 'print JSON')
    .action(tap);
}
