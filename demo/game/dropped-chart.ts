import type { ImportedChart } from 'beatlock/maps';
import type { LevelNote } from './chart.js';

/** Where a folder's files are dropped together, the first of these that is among them is the chart. */
export const CHART_EXTENSIONS = ['.osz', '.zip', '.ssc', '.sm', '.osu', '.chart', '.mid', '.midi'];
const AUDIO_NAME = /\.(mp3|m4a|ogg|oga|opus|flac|wav)$/i;
const LANES = 4;
/** One finger cannot play notes closer than this (ms), nor tell a hold shorter than this from a tap. */
const [CLOSEST, SHORTEST_HOLD] = [40, 200];

export function chartAmong(files: readonly File[]): File | undefined {
  return CHART_EXTENSIONS.flatMap((extension) => files.filter(({ name }) => name.toLowerCase().endsWith(extension)))[0];
}

export const audioAmong = (files: readonly File[]): File[] =>
  files.filter((file) => !chartAmong([file]) && (AUDIO_NAME.test(file.name) || file.type.startsWith('audio/')));

/** A chart's song: the one in its archive, the one that it names, or else the largest of those that came with it. */
export function songOf({ audio }: ImportedChart, given: readonly File[]): File | undefined {
  if (audio instanceof File) return audio;
  const named = given.find(({ name }) => name.toLowerCase() === audio?.toLowerCase());
  return named ?? given.toSorted((a, b) => b.size - a.size)[0];
}

/** Shares a chart's lanes out among our four, in their order. A note is left out if its finger is busy. */
export function levelOf({ notes, lanes }: ImportedChart): LevelNote[] {
  const used = [...new Set(notes.map(({ lane }) => lane))].sort((a, b) => a - b);
  const freeFrom: number[] = Array(LANES).fill(-Infinity);
  return notes.flatMap(({ at, lane: own, duration = 0 }, i) => {
    const shared = lanes === LANES ? own : Math.floor((LANES * (used.indexOf(own) + 0.5)) / used.length);
    // A game with one lane is played by each hand in turn.
    const lane = lanes === 1 ? 1 + (i % 2) : shared;
    if (at < freeFrom[lane]) return [];
    const held = duration < SHORTEST_HOLD ? 0 : duration;
    freeFrom[lane] = at + (held || CLOSEST);
    return { at, lane, duration: held };
  });
}
