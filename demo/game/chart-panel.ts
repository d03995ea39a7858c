import type { AudioSync } from 'beatlock';
import { create, find } from '../shared/page.js';
import type { LevelNote } from './chart.js';
import { audioAmong, chartAmong, levelOf, songOf } from './dropped-chart.js';

/** Plays charts that are dropped. A chart and its song may come together, or one after the other. */
export class ChartPanel {
  /** The level of the chosen chart. Undefined while the song's own beats make the level. */
  notes: LevelNote[] | undefined;
  readonly #sync: AudioSync;
  readonly #onChange: () => void;
  readonly #select = find<HTMLSelectElement>('#chart');
  #chart: File | undefined;
  #songs: File[] = [];
  #isWaitingForSong = false;
  #latest = 0;

  constructor(sync: AudioSync, onChange: () => void) {
    this.#sync = sync;
    this.#onChange = onChange;
    this.#select.onchange = () =>
      this.#choose(this.#select.selectedIndex).catch((error) => {
        find('#chart-note').textContent = (error as Error).message;
      });
  }

  /** Whether these files are a chart, or the song that one waits for. */
  wants(files: File[]): boolean {
    return Boolean(chartAmong(files)) || this.#isWaitingForSong;
  }

  /** Loads files that it `wants`, and gives what to say of them. */
  load(files: File[]): Promise<string> {
    const songs = audioAmong(files);
    // A song that had a chart of its own is not that of a new one.
    if (songs.length || this.#chart) this.#songs = songs;
    this.#chart = chartAmong(files) ?? this.#chart;
    this.#select.replaceChildren();
    return this.#choose();
  }

  /** Steps aside for a song that came alone. Its chart may follow. */
  forget(song: File | AudioBuffer): void {
    this.#latest++;
    this.#chart = undefined;
    this.#songs = song instanceof File ? [song] : [];
    this.#isWaitingForSong = false;
    this.#show(undefined);
  }

  async #choose(place?: number): Promise<string> {
    const [turn, file] = [++this.#latest, this.#chart as File];
    this.#isWaitingForSong = false;
    this.#show([]);
    const warnings: string[] = [];
    const { importChart } = await import('beatlock/maps');
    const chart = await importChart(file, { chart: place, onWarning: (warning) => warnings.push(warning) });
    const title = chart.title || file.name;
    if (turn !== this.#latest) return title;
    const options = chart.charts.map(({ name }, i) =>
      create('option', { selected: i === chart.chart }, name || `Chart ${i + 1}`),
    );
    this.#select.replaceChildren(...options);
    const song = songOf(chart, this.#songs);
    this.#isWaitingForSong = !song;
    if (!song) return `${title}: now drop its song${chart.audio ? `, ${chart.audio}` : ''}.`;
    await this.#sync.init(song, { grid: chart.grid });
    if (turn !== this.#latest) return title;
    const notes = levelOf(chart);
    if (notes.length < chart.notes.length)
      warnings.push(`${chart.notes.length - notes.length} notes do not fit on four lanes.`);
    this.#show(notes, notes.length ? warnings.join(' ') : 'This chart has no notes.');
    return title;
  }

  #show(notes: LevelNote[] | undefined, remark = ''): void {
    this.notes = notes;
    find('#chart-row').hidden = !notes;
    find('#difficulty-row').hidden = Boolean(notes);
    find('#chart-note').textContent = remark;
    this.#onChange();
  }
}
