import type { AudioSync } from 'beatlock';
import { clockTime, create, find } from '../shared/page.js';
import type { TimedLine } from './timed-text.js';

/** Shows timed text as a caption and as a list to jump by. Returns the function that gives it the current song's lines. */
export function textTrack(sync: AudioSync): (lines: readonly TimedLine[]) => void {
  const [caption, list] = [find('#caption'), find('#lines')];
  let rows: { line: TimedLine; button: HTMLButtonElement }[] = [];
  let cancel = (): void => {};

  function showAt(position: number): void {
    const isOn = ({ at, end }: TimedLine): boolean => at <= position && position < end;
    const shown = rows.filter(({ line }) => isOn(line));
    caption.textContent = shown.map(({ line }) => line.text).join('\n');
    for (const { line, button } of rows) button.ariaCurrent = isOn(line) ? 'true' : null;
    // The list is left alone under the pointer, which may be on its way to a line.
    if (shown.length && !list.matches(':hover')) list.scrollTop = shown[0].button.offsetTop - list.clientHeight / 3;
  }

  function jumpTo({ at }: TimedLine): void {
    if (sync.state !== 'failed') sync.seek(at, sync.grid ? { at: 'beat' } : {});
  }

  // A schedule tells only of what playback passes, so a jump into the middle of a line is looked up.
  let jumped = false;
  const lookUp = (): void => showAt(Math.round(sync.now().position));
  for (const event of ['seek', 'stop', 'end'] as const) {
    sync.on(event, () => {
      jumped = true;
      lookUp();
    });
  }
  // The event of a jump comes a moment before the jump is heard, so the line is looked up again on the next beat.
  sync.on('beat', () => {
    if (jumped) lookUp();
    jumped = false;
  });

  return (lines) => {
    rows = lines.map((line) => {
      const time = create('small', {}, clockTime(line.at));
      return { line, button: create('button', { type: 'button', onclick: () => jumpTo(line) }, line.text, time) };
    });
    list.replaceChildren(...rows.map(({ button }) => create('li', {}, button)));
    const changes = new Set(lines.flatMap(({ at, end }) => (end < Infinity ? [at, end] : at)));
    cancel();
    cancel = sync.schedule(
      [...changes].map((at) => ({ at })),
      ({ at }) => showAt(at),
    );
    lookUp();
  };
}
