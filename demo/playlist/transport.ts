import type { AudioSync } from 'beatlock';
import { clockTime, create, everyFrame, find } from '../shared/page.js';
import type { Playlist } from './playlist.js';

/** Lights one lamp for each beat of the bar. */
export function addLights(sync: AudioSync): void {
  const lights = find('#lights');
  const draw = (count: number, lit = 0): void =>
    lights.replaceChildren(
      ...Array.from({ length: count }, (_, i) => create('span', { className: i + 1 === lit ? 'lit' : '' })),
    );
  sync.on('beat', ({ beatInBar }) =>
    draw(Math.max(beatInBar, Number.parseInt(sync.grid?.signature ?? '4', 10)), beatInBar),
  );
  for (const event of ['pause', 'stop', 'end'] as const) sync.on(event, () => draw(lights.childElementCount));
  draw(4);
}

/** Wires up the buttons and sliders under the picture. */
export function addTransport(sync: AudioSync, playlist: Playlist): void {
  const transport = find<HTMLFieldSetElement>('#transport');
  const [play, next, mute] = ['#play', '#next', '#mute'].map((id) => find<HTMLButtonElement>(id));
  const [position, volume] = ['#position', '#volume'].map((id) => find<HTMLInputElement>(id));
  const time = find('#time');
  let dragging = false;

  play.onclick = () => (sync.state === 'playing' ? sync.pause() : sync.play());
  next.onclick = () => playlist.next && playlist.playFrom(playlist.next);
  position.oninput = () => {
    dragging = true;
  };
  position.onchange = () => {
    dragging = false;
    sync.seek(position.valueAsNumber);
  };
  volume.oninput = () => {
    sync.volume = volume.valueAsNumber;
  };
  mute.onclick = () => {
    sync.muted = !sync.muted;
    mute.ariaPressed = String(sync.muted);
  };

  everyFrame(() => {
    // A recording may not say how long it is.
    const duration = sync.duration < Infinity ? sync.duration : 0;
    const label = sync.state === 'playing' ? 'Pause' : 'Play';
    transport.disabled = ['empty', 'loading', 'failed'].includes(sync.state);
    next.disabled = !playlist.next;
    if (play.textContent !== label) play.textContent = label;
    position.max = String(duration);
    if (!dragging) position.valueAsNumber = sync.now().position;
    time.textContent = `${clockTime(dragging ? position.valueAsNumber : sync.now().position)} / ${clockTime(duration)}`;
  });
}
