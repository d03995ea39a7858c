import { join, parse } from 'node:path';
import { type Command, Option } from 'commander';
import { about } from '../../node/faults.js';
import { BeatGrid } from '../../time/beat-grid.js';
import { readTime, type Signature } from '../../time/notation.js';
import { asUsage, UsageError } from '../faults.js';
import { readGridFile } from '../input/grid-file.js';
import { parseNumber } from '../input/numbers.js';
import type { Pool } from '../jobs/pool.js';
import type { WavOutput } from '../output/wav-writer.js';
import { writeAudio } from '../output/write-audio.js';
import { checkFolderOf, checkOutputs } from '../output/write-whole.js';
import { plain, print, warn } from '../terminal/print.js';
import { Progress } from '../terminal/progress.js';
import { detect } from './detect.js';
import {
  addReadingOptions,
  bitsOption,
  numberOption,
  type ReadingOptions,
  signatureOption,
  tempoOption,
} from './options.js';

interface Options extends ReadingOptions {
  output?: string;
  bits: WavOutput['bits'];
  grid?: string;
  chart?: number | string;
  every?: 'beat' | 'bar';
  tempo?: number;
  firstBeat?: number;
  signature?: Signature;
  offset?: number;
}

function parseFirstBeat(text: string): number {
  const position = text.includes(':') ? readTime(text) : asUsage(() => parseNumber('--first-beat', text));
  if (typeof position === 'number') return position;
  throw new UsageError(`--first-beat must be milliseconds or a clock time such as 0:01.250; got ${text}`);
}

async function gridFor(path: string, options: Options): Promise<BeatGrid> {
  const { grid, chart, every, tempo, firstBeat, signature } = options;
  if (tempo) return BeatGrid.constant({ tempo, firstBeat, signature });
  if (grid !== undefined) {
    const onWarning = (message: string): void => warn(grid, message);
    return about(grid, () => readGridFile(grid, { chart, every, signature, onWarning }));
  }
  return BeatGrid.fromJSON((await detect(path, options, 'pass --tempo or --grid')).grid);
}

async function click(path: string, options: Options, pool: Pool): Promise<void> {
  const { dir, name } = parse(path);
  const { output = join(dir, `${name}.click.wav`), bits, partial, offset = 0 } = options;
  if (options.grid === undefined && (options.chart ?? options.every) !== undefined) {
    throw new UsageError('--chart and --every go with --grid');
  }
  if (!options.tempo && ((options.signature && !options.every) || options.firstBeat !== undefined)) {
    throw new UsageError('--first-beat and --signature go with --tempo; to move a grid, use --offset');
  }
  await checkOutputs([output], [path, options.grid ?? path]);
  await checkFolderOf(output);
  const grid = (await gridFor(path, options)).shift(offset);
  const count = await writeAudio({ path: output, bits }, (wav) => {
    const job = { input: { path, partial }, grid: grid.toJSON(), output: wav };
    return about(path, () => new Progress('Mixing').track(path, (watcher) => pool.run('click', job, watcher)));
  });
  print(`${plain(output)}: ${count} clicks, ${grid.tempo.toFixed(2)} BPM, ${grid.signature}\n`);
}

export function addClick(program: Command, pool: Pool): void {
  const detection = ['minTempo', 'maxTempo'];
  const command = program
    .command('click')
    .description('write a song with clicks mixed in, to check its grid by ear')
    .argument('<file>', 'the song')
    .option('-o, --output <file>', 'where to write it (default: NAME.click.wav, beside the song)')
    .addOption(
      new Option('--grid <file>', 'click this grid, chart or label track, not a detected grid').conflicts([
        'tempo',
        ...detection,
      ]),
    )
    .option('--chart <chart>', 'with --grid: which of its charts, by name or by place from 0', (text) =>
      /^\d+$/.test(text) ? Number(text) : text,
    )
    .addOption(new Option('--every <unit>', 'with --grid: what each of its labels marks').choices(['beat', 'bar']))
    .addOption(tempoOption('--tempo <bpm>', 'click this tempo, not a detected one').conflicts(detection))
    .option('--first-beat <time>', 'with --tempo: the first downbeat, in ms or as 0:01.250', parseFirstBeat)
    .addOption(signatureOption('with --tempo or --every: the time signature (default: 4/4)'))
    .addOption(numberOption('--offset <ms>', 'move the clicks later, or if negative earlier', -60_000, 60_000))
    .addOption(bitsOption());
  addReadingOptions(command).action((path: string, options: Options) => click(path, options, pool));
}
