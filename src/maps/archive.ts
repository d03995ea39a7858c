import { type UnzipFileInfo, unzipSync } from 'fflate';
import { type ChartEntry, type ChartFile, checkChartCount } from './chart-file.js';
import { checkArchiveSize, TempoMapError } from './file.js';
import type { Warn } from './warnings.js';

/** An archive's charts are those of the first of these kinds that it has. A StepMania song may come in two. */
const CHART_NAMES = [/\.osu$/i, /\.ssc$/i, /\.sm$/i, /\.chart$/i, /\.midi?$/i];
const AUDIO_TYPES: Record<string, string | undefined> = {
  mp3: 'audio/mpeg',
  ogg: 'audio/ogg',
  oga: 'audio/ogg',
  opus: 'audio/ogg',
  wav: 'audio/wav',
  flac: 'audio/flac',
  m4a: 'audio/mp4',
};
/** The text of all the charts together. */
const MAX_CHART_BYTES = 32 * 2 ** 20;

const typeOf = (name: string): string | undefined => AUDIO_TYPES[name.slice(name.lastIndexOf('.') + 1).toLowerCase()];
const folderOf = (name: string): string => name.slice(0, name.lastIndexOf('/') + 1);
/** The games run on Windows, where these make no difference. */
const plainName = (name: string): string => name.replaceAll('\\', '/').normalize().toLowerCase();

function unzip(bytes: Uint8Array, filter: (entry: UnzipFileInfo) => boolean): Record<string, Uint8Array> {
  try {
    return unzipSync(bytes, { filter });
  } catch (error) {
    if (error instanceof TempoMapError) throw error;
    throw new TempoMapError(`The archive cannot be read (${(error as Error).message}); download it again, or unzip it`);
  }
}

function listEntries(bytes: Uint8Array): UnzipFileInfo[] {
  const entries: UnzipFileInfo[] = [];
  unzip(bytes, (entry) => {
    if (entries.push(entry) > 0xffff) throw new TempoMapError('The archive has over 65535 files; unzip it');
    return false;
  });
  // macOS adds a file of attributes for each, under the same name with '._' in front.
  return entries.filter(({ name }) => !/(^|\/)\._/.test(name));
}

/** The audio that a chart names. If it names none that is there, the song is the largest audio file beside it. */
function unpackAudio(bytes: Uint8Array, entries: UnzipFileInfo[], chartName: string, audio: string, warn: Warn) {
  const folder = folderOf(plainName(chartName));
  const named = entries.find(({ name }) => audio && plainName(name) === folder + plainName(audio));
  const beside = entries.filter(({ name }) => typeOf(name) && folderOf(plainName(name)) === folder);
  const entry = named ?? beside.sort((a, b) => b.originalSize - a.originalSize)[0];
  if (audio && !named) warn(`the archive lacks ${audio}${entry ? `, so ${entry.name} was taken for the song` : ''}`);
  if (!entry) return;
  checkArchiveSize(entry.originalSize);
  const contents = unpack(bytes, [entry])[entry.name] as Uint8Array<ArrayBuffer>;
  return new File([contents], entry.name.slice(folderOf(entry.name).length), { type: typeOf(entry.name) });
}

/** Of entries that share a name only the first is taken, so the work is no more than their sizes said. */
function unpack(bytes: Uint8Array, wanted: UnzipFileInfo[]): Record<string, Uint8Array> {
  const names = new Set(wanted.map(({ name }) => name));
  return unzip(bytes, ({ name }) => names.delete(name));
}

/** The charts in a zip file such as an .osz, in its order. `read` reads one file of them. */
export function readArchive(bytes: Uint8Array, read: (file: Uint8Array) => ChartFile, warn: Warn): ChartFile {
  const entries = listEntries(bytes);
  const wanted = CHART_NAMES.map((pattern) => entries.filter(({ name }) => pattern.test(name))).find(
    (list) => list.length,
  );
  if (!wanted) throw new TempoMapError('The archive holds no .osu, .sm, .ssc, .chart or MIDI file; check the file');
  checkChartCount(wanted.length);
  if (wanted.reduce((sum, { originalSize }) => sum + originalSize, 0) > MAX_CHART_BYTES) {
    throw new TempoMapError("The archive's charts are over the limit of 32 MB together; unzip it and choose one");
  }
  const files: ChartFile[] = [];
  const charts = Object.entries(unpack(bytes, wanted)).flatMap(([name, contents]): ChartEntry[] => {
    const within = <T>(work: (tell: Warn) => T, tell: Warn): T => {
      try {
        return work((message, line) => tell(`${name}: ${line ? `line ${line}: ` : ''}${message}`));
      } catch (error) {
        (error as Error).message = `${name}: ${(error as Error).message}`;
        throw error;
      }
    };
    try {
      files.push(within(() => read(contents), warn));
    } catch (error) {
      if (wanted.length === 1) throw error;
      warn(`passed over ${(error as Error).message}`);
      return [];
    }
    return files[files.length - 1].charts.map((chart) => ({
      ...chart,
      line: undefined,
      timing: (tell) => within(chart.timing, tell),
      notes: (timing, tell) => within((named) => chart.notes(timing, named), tell),
      unpackAudio: (tell) => unpackAudio(bytes, entries, name, chart.song.audio, tell),
    }));
  });
  checkChartCount(charts.length);
  if (!files.length) throw new TempoMapError('None of the charts in the archive can be read; download it again');
  return { song: files[0].song, charts, timing: files.length === 1 || !charts.length ? files[0].timing : undefined };
}
