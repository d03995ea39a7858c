import type { AudioSync } from 'beatlock';
import { Judge, type Score, Sounds } from 'beatlock/game';
import { find } from '../shared/page.js';
import type { LevelNote } from './chart.js';
import { Field } from './field.js';
import { offsets } from './offsets.js';

/** By place and not by letter, so that they lie under the same fingers in any layout. */
const KEYS = ['KeyD', 'KeyF', 'KeyJ', 'KeyK'];

/** How a round went. `errors` are the real ms by which each press was late. */
export interface Outcome {
  readonly score: Score;
  readonly errors: number[];
}

export const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

function addControls(judge: Judge<LevelNote>, signal: AbortSignal): void {
  const lanes = [...document.querySelectorAll<HTMLElement>('.lane')];
  const input = (event: Event, lane: number, down: boolean): void => {
    if (lane < 0) return;
    lanes[lane].classList.toggle('down', down);
    if (down) judge.hit(event, lane);
    else judge.release(event, lane);
  };
  document.addEventListener('keydown', (event) => input(event, KEYS.indexOf(event.code), true), { signal });
  document.addEventListener('keyup', (event) => input(event, KEYS.indexOf(event.code), false), { signal });
  for (const [lane, element] of lanes.entries()) {
    element.classList.remove('down');
    for (const type of ['pointerdown', 'pointerup', 'pointercancel', 'pointerleave']) {
      element.addEventListener(type, (event) => input(event, lane, type === 'pointerdown'), { signal });
    }
    // A long touch would open a menu in the middle of a hold.
    element.addEventListener('contextmenu', (event) => event.preventDefault(), { signal });
  }
}

function addPause(sync: AudioSync, signal: AbortSignal): void {
  const toggle = (): void => (sync.state === 'paused' ? sync.play() : sync.pause());
  find('#pause').addEventListener('click', toggle, { signal });
  document.addEventListener('keydown', ({ code, repeat }) => code === 'Escape' && !repeat && toggle(), { signal });
  document.addEventListener('visibilitychange', () => sync.pause(), { signal });
}

/** Plays a level from its count-in, until the song ends or the player finishes. */
export async function playRound(sync: AudioSync, notes: LevelNote[]): Promise<Outcome> {
  const life = new AbortController();
  const { signal } = life;
  const field = new Field(notes, sync.rate);
  sync.stop();
  const judge = new Judge(sync, { notes, offset: offsets.audio });
  const sounds = new Sounds(sync);
  const errors: number[] = [];
  judge.on('hit', ({ part, error }) => {
    if (part !== 'tail') errors.push(error as number);
  });
  for (const event of ['hit', 'miss'] as const) judge.on(event, (judgement) => field.show(judgement));
  addControls(judge, signal);
  addPause(sync, signal);

  const draw = (time: number): void => {
    if (signal.aborted) return;
    requestAnimationFrame(draw);
    // The song goes back to its start as it ends, while its last notes are still being judged.
    if (sync.stopped) return;
    // The picture waits for the sound, less the time that the screen itself takes.
    const { position } = sync.at(time - (offsets.audio - offsets.visual));
    field.draw(position);
    find<HTMLProgressElement>('#progress').value = position / sync.duration;
    find('#accuracy').textContent = percent(judge.score.accuracy);
    const [pause, label] = [find('#pause'), sync.state === 'paused' ? 'Resume' : 'Pause'];
    if (pause.textContent !== label) pause.textContent = label;
  };
  sounds.metronome({ countIn: 1, countInOnly: true });
  requestAnimationFrame(draw);

  await new Promise((resolve) => {
    judge.on('end', resolve);
    find('#finish').addEventListener('click', resolve, { signal });
  });
  life.abort();
  judge.dispose();
  sounds.dispose();
  sync.stop();
  return { score: judge.score, errors };
}
