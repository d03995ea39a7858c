import { BeatGrid } from '../../time/beat-grid.js';
import type { SongReport } from '../jobs/report.js';
import { plain } from '../terminal/print.js';
import { csvLine } from './csv.js';
import { round } from './round.js';

/** A way to write what `analyze` finds. */
export interface Format {
  /** Set if the format holds one song only: what is added to the song's name to name its file. */
  suffix?: string;
  header?: string;
  report(file: string, report: SongReport): string;
  /** The entry for a file that could not be analysed, if the format has one. */
  failure?(file: string, cause: string): string;
}

export const NO_PULSE = 'no pulse was found, so there is no grid';

function gridOf({ grid }: SongReport): BeatGrid {
  if (!grid) throw new Error(NO_PULSE);
  return BeatGrid.fromJSON(grid);
}

function placedBeats(report: SongReport) {
  const grid = gridOf(report);
  return report.beats.map((position, i) => ({ ...grid.at(position), strength: report.strengths[i] }));
}

function summary({ tempo, signature, steady, firstBeat, confidence }: SongReport): string {
  if (tempo === null) return 'no pulse found';
  const parts = [`${tempo.toFixed(2)} BPM`, signature, steady ? 'steady' : 'varying'];
  return `${parts.join(', ')}, first beat at ${firstBeat.toFixed(0)} ms, confidence ${confidence.toFixed(2)}`;
}

/** A line for the hits and one for each section, if they were asked for. */
function details({ hits, sections = [] }: SongReport): string {
  const count = (name: string): string => `${hits?.filter(({ drum }) => drum === name).length} ${name}`;
  const parts = sections.map(
    ({ start, label, energy, peak }) =>
      `  ${label} at ${start.toFixed(0)} ms, energy ${energy.toFixed(2)}${peak ? ', peak' : ''}\n`,
  );
  return (hits ? `  hits: ${['kick', 'snare', 'hat'].map(count).join(', ')}\n` : '') + parts.join('');
}

export const FORMATS = {
  text: { report: (file, report) => `${plain(file)}: ${summary(report)}\n${details(report)}` },
  json: {
    report: (file, report) => `${JSON.stringify({ file, ...report })}\n`,
    failure: (file, error) => `${JSON.stringify({ file, error })}\n`,
  },
  csv: {
    header: csvLine(['file', 'tempo', 'confidence', 'firstBeat', 'signature', 'steady', 'duration', 'error']),
    report(file, { tempo, confidence, firstBeat, signature, steady, duration }) {
      const pulse = tempo ? [round(firstBeat, 1), signature, steady] : [null, null, null];
      return csvLine([file, tempo && round(tempo, 3), round(confidence, 3), ...pulse, round(duration, 1), null]);
    },
    failure: (file, error) => csvLine([file, null, null, null, null, null, null, error]),
  },
  beats: {
    header: csvLine(['file', 'position', 'bar', 'beatInBar', 'strength']),
    report: (file, report) =>
      placedBeats(report)
        .map((beat) => csvLine([file, round(beat.position, 1), beat.bar, beat.beatInBar, round(beat.strength, 3)]))
        .join(''),
  },
  grid: { suffix: '.grid.json', report: (_, report) => `${JSON.stringify(gridOf(report), null, 2)}\n` },
  labels: {
    suffix: '.labels.txt',
    report: (_, report) =>
      placedBeats(report)
        .map(({ position, bar, beatInBar }) => {
          // A label is a start, an end and a text. One that marks a point ends where it starts.
          const seconds = (position / 1000).toFixed(6);
          return `${seconds}\t${seconds}\t${bar}.${beatInBar}\n`;
        })
        .join(''),
  },
} satisfies Record<string, Format>;
