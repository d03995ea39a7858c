import { type AudioSync, BeatGrid, TapTempo } from 'beatlock';
import { find } from '../shared/page.js';
import { categoryOf } from './category.js';

const NUDGE_MS = 5;
/** Fewer taps than this are too rough to replace a grid. */
const MIN_TAPS = 4;
/** Halving and doubling stop at these tempos. */
const [SLOWEST, FASTEST] = [20, 480];

/** Shows the tempo, and lets the user correct the grid. */
export function addTempoPanel(sync: AudioSync, onGrid: () => void): { refresh(): void; tap(event: Event): void } {
  const taps = new TapTempo();
  const button = (id: string): HTMLButtonElement => find<HTMLButtonElement>(`#${id}`);
  const note = find('#confidence');

  function show(origin: string): void {
    const tempo = sync.grid?.tempo;
    find('#tempo').textContent = tempo?.toFixed(2) ?? '–';
    find('#category').textContent = tempo ? categoryOf(tempo) : '';
    note.textContent = origin;
    button('halve').disabled = !tempo || tempo / 2 < SLOWEST;
    button('double').disabled = !tempo || tempo * 2 > FASTEST;
    button('earlier').disabled = button('later').disabled = !tempo;
    onGrid();
  }

  function refresh(): void {
    const { analysis } = sync;
    if (!analysis) show('No song yet');
    else if (!analysis.grid) show('No pulse found. Tap along to set one.');
    else
      show(
        `${Math.round(analysis.confidence * 100)}% confidence · ${analysis.steady ? 'steady' : 'follows the players'}`,
      );
  }

  function edit(id: string, change: (grid: BeatGrid) => BeatGrid): void {
    button(id).onclick = () => {
      if (sync.grid) sync.grid = change(sync.grid);
      show(`Edited · first beat at ${Math.round(sync.grid?.firstBeat ?? 0)} ms`);
    };
  }
  edit('halve', (grid) => grid.halve());
  edit('double', (grid) => grid.double());
  edit('earlier', (grid) => grid.shift(-NUDGE_MS));
  edit('later', (grid) => grid.shift(NUDGE_MS));
  button('reset').onclick = () => {
    sync.grid = sync.analysis?.grid ?? null;
    refresh();
  };

  /** While the song plays, taps are song positions and give the phase too. Otherwise they give only a tempo. */
  function tap({ timeStamp }: Event): void {
    const playing = sync.state === 'playing';
    const fit = taps.tap(playing ? sync.at(timeStamp).position : timeStamp);
    if (!fit || fit.taps < MIN_TAPS) {
      note.textContent = `Keep tapping: ${taps.count} so far`;
      return;
    }
    const signature = sync.grid?.signature ?? '4/4';
    const bar = fit.interval * Number.parseInt(signature, 10);
    const firstBeat = playing ? fit.firstBeat % bar : (sync.grid?.firstBeat ?? 0);
    sync.grid = BeatGrid.constant({ tempo: fit.tempo, firstBeat, signature });
    show(`From ${fit.taps} taps`);
  }
  // The press is the beat; a click comes only on release.
  button('tap').onpointerdown = tap;
  button('tap').onkeydown = (event) => {
    if ((event.key === ' ' || event.key === 'Enter') && !event.repeat) tap(event);
  };
  for (const event of ['play', 'pause', 'seek', 'ready'] as const) sync.on(event, () => taps.reset());
  return { refresh, tap };
}
