import type { BeatGrid } from '../../time/beat-grid.js';
import { type ChartEntry, type ChartFile, gridOfFile } from '../chart-file.js';
import type { MapText } from '../file.js';
import { warner } from '../warnings.js';
import { readBeatmap } from './beatmap.js';
import { modeOf, readNotes } from './notes.js';
import { type OsuTiming, readTiming } from './timing.js';

export function readOsu(file: MapText): ChartFile {
  const beatmap = readBeatmap(file);
  const words = (name: string): string => beatmap.settings.get(name) ?? '';
  const song = {
    title: words('title') || words('titleunicode'),
    artist: words('artist') || words('artistunicode'),
    audio: words('audiofilename'),
  };
  const [mode, difficulty] = [modeOf(beatmap), words('version')];
  const chart: ChartEntry = {
    info: { name: difficulty || mode, difficulty, mode },
    song,
    timing: (warn) => readTiming(beatmap, warn),
    notes: (timing: OsuTiming, warn) => readNotes(beatmap, timing, warn),
  };
  return { song, charts: [chart], timing: chart.timing };
}

/**
 * The grid of an osu! .osu file. Each uninherited timing point starts a bar, so the beat before it may be short.
 *
 * @throws A {@link TempoMapError} if the file would give wrong times.
 */
export function gridFromOsu(file: MapText): BeatGrid {
  return gridOfFile(readOsu(file), undefined, warner());
}
