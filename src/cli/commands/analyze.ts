import { type Command, Option } from 'commander';
import { causeOf, FileError } from '../../node/faults.js';
import { findSongs, isFolder, type Song } from '../input/songs.js';
import type { Pool } from '../jobs/pool.js';
import { reportOn } from '../jobs/report.js';
import { openDestination } from '../output/destination.js';
import { FORMATS, type Format } from '../output/formats.js';
import { complain } from '../terminal/print.js';
import { Progress } from '../terminal/progress.js';
import { addReadingOptions, numberOption, type ReadingOptions, rangeOf } from './options.js';

interface Options extends ReadingOptions {
  format?: keyof typeof FORMATS;
  output?: string;
  jobs?: number;
  hits?: boolean;
  sections?: boolean;
}

const FORMAT_BY_NAME: [RegExp, Format][] = [
  [/\.grid\.json$/i, FORMATS.grid],
  [/\.labels\.txt$/i, FORMATS.labels],
  [/\.jsonl?$/i, FORMATS.json],
  [/\.csv$/i, FORMATS.csv],
];

const HELP = `
Formats:
  text    a line for each song
  json    a line for each song, with everything that was found
  csv     a row for each song
  beats   CSV with a row for each beat
  grid    a grid file, for AudioSync, BeatGrid.fromJSON() and \`beatlock click\`
  labels  a label track for Audacity`;

function formatOf({ format, output = '' }: Options): Format {
  return format ? FORMATS[format] : (FORMAT_BY_NAME.find(([name]) => name.test(output))?.[1] ?? FORMATS.text);
}

async function analyze(paths: string[], options: Options, pool: Pool): Promise<void> {
  const [range, format, songs] = [rangeOf(options), formatOf(options), findSongs(paths)];
  const details = { hits: options.hits, sections: options.sections };
  if ((details.hits || details.sections) && format !== FORMATS.json && format !== FORMATS.text) {
    throw new Error('--hits and --sections have no place in this format; use --json');
  }
  const destination = await openDestination(options.output, format, songs, paths.some(isFolder));
  const progress = new Progress('Analysing', songs.length);
  pool.size = Math.floor(options.jobs ?? pool.size);
  const describe = ({ path, fault }: Song): Promise<string> =>
    progress.track(path, async (watcher) => {
      if (fault) throw new Error(fault);
      const job = { input: { path, partial: options.partial }, range, details };
      // A lone song has the cores to itself: this thread analyses it while another decodes.
      return format.report(path, await (songs.length > 1 ? pool.run('analyze', job, watcher) : reportOn(job, watcher)));
    });

  // All are queued at once, but written in order. Each result is let go when it has been written.
  const queue = songs.map((song) => describe(song).catch((error: Error) => error)).reverse();
  let failures = 0;
  for (const song of songs) {
    try {
      const text = await queue.pop();
      if (typeof text !== 'string') throw text;
      await destination.write(song, text);
    } catch (error) {
      failures++;
      process.exitCode = 1;
      complain(error instanceof FileError ? error.message : `${song.path}: ${causeOf(error)}`);
      if (format.failure) await destination.write(song, format.failure(song.path, causeOf(error)));
    }
  }
  if (failures < songs.length) await destination.finish?.();
  if (failures && songs.length > 1) complain(`${failures} of ${songs.length} files failed`);
}

export function addAnalyze(program: Command, pool: Pool): void {
  const command = program
    .command('analyze')
    .alias('analyse')
    .description('find the tempo, beats and bars of songs')
    .argument('<paths...>', 'audio files, and folders to search for them')
    .addOption(new Option('-f, --format <format>', 'what to write').choices(Object.keys(FORMATS)))
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
    .option('--hits', 'add the strokes of the kick, snare and hi-hat')
    .option('--sections', 'add the sections, and the energy of each beat')
    .option('-o, --output <path>', 'write to a file, or for the grids or labels of several songs to a folder')
    .addOption(numberOption('-j, --jobs <count>', 'how many files to analyse at once (default: one a core)', 1, 256));
  addReadingOptions(command)
    .addHelpText('after', HELP)
    .action((paths: string[], options: Options) => analyze(paths, options, pool));
}
