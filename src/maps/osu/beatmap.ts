import { linesOf, type MapText } from '../file.js';

/** A line of values with commas between them. */
export interface Row {
  readonly text: string;
  readonly line: number;
  /** Whether the file stops on it, with no line break. */
  readonly isLast: boolean;
}

/** The parts of an .osu file that concern its timing and its notes. */
export interface Beatmap {
  /** Undefined if the file does not say. */
  readonly version: number | undefined;
  /** Milliseconds by which osu! plays everything later than the file says. */
  readonly delay: number;
  /** The values of [General], [Metadata] and [Difficulty], by their names in small letters. */
  readonly settings: ReadonlyMap<string, string>;
  readonly timingPoints: readonly Row[];
  readonly hitObjects: readonly Row[];
}

/** The delay of files from before version 5. */
const EARLY_VERSION_DELAY = 24;

export function fieldsOf(text: string): string[] {
  const fields = text.split(',', 20).map((field) => field.trim());
  return fields.at(-1) === '' ? fields.slice(0, -1) : fields;
}

export function readBeatmap(file: MapText): Beatmap {
  const settings = new Map<string, string>();
  const [timingPoints, hitObjects]: Row[][] = [[], []];
  let version: number | undefined;
  let section = '';
  const lines = linesOf(file);
  for (const [index, whole] of lines.entries()) {
    // A title may have two slashes in it.
    const text = (section === 'metadata' && !/^\s*(\/\/|\[)/.test(whole) ? whole : whole.split('//', 1)[0]).trim();
    if (!text) continue;
    const heading = /^\[([\w ]+)\]$/.exec(text);
    const declared = !section && /^osu file format v(\d+)/i.exec(text);
    const row = { text, line: index + 1, isLast: index === lines.length - 1 };
    if (heading) section = heading[1].trim().toLowerCase();
    else if (declared) version = Number(declared[1]);
    else if (section === 'timingpoints') timingPoints.push(row);
    else if (section === 'hitobjects') hitObjects.push(row);
    else if (['general', 'metadata', 'difficulty'].includes(section)) {
      const colon = text.indexOf(':');
      if (colon > 0) settings.set(text.slice(0, colon).trim().toLowerCase(), text.slice(colon + 1).trim());
    }
  }
  const delay = version !== undefined && version < 5 ? EARLY_VERSION_DELAY : 0;
  return { version, delay, settings, timingPoints, hitObjects };
}
