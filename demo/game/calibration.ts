import { AudioSync, animate } from 'beatlock';
import { calibrate, Sounds } from 'beatlock/game';
import { find } from '../shared/page.js';
import { saveOffsets } from './offsets.js';

/** Slow enough to tell a delay of 450 ms from an early tap. */
const TEMPO = 100;
const TAPS = 12;
const FLASH = { opacity: [1, 0, 0], offset: [0, 0.35, 1] };

type Sense = 'audio' | 'visual';

/** Wires the calibration screen. Returns the function that ends a test that is under way. */
export function addCalibration(): () => void {
  const [pad, advice] = [find<HTMLButtonElement>('#pad'), find('#advice')];
  const buttons = { audio: find('#by-ear'), visual: find('#by-eye') };
  let test: { sense: Sense; sync: AudioSync; taps: number[]; end(): void } | undefined;

  function show(sense?: Sense): void {
    pad.disabled = !sense;
    for (const [name, button] of Object.entries(buttons)) button.ariaPressed = String(name === sense);
  }

  function stop(): void {
    test?.end();
    test?.sync.dispose();
    test = undefined;
    show();
  }

  function start(sense: Sense): void {
    stop();
    const sync = new AudioSync(null, { tempo: TEMPO }, true);
    // Each test uses one sense alone, or the player would follow whichever comes first.
    const sounds = sense === 'audio' ? new Sounds(sync) : undefined;
    const flash = sounds ? undefined : animate(sync, find('#lamp'), FLASH);
    sounds?.metronome();
    const end = (): void => {
      sounds?.dispose();
      flash?.cancel();
    };
    test = { sense, sync, taps: [], end };
    show(sense);
    pad.focus();
    advice.textContent = `Tap on each ${sounds ? 'click' : 'flash'}, ${TAPS} times.`;
  }

  function tap({ timeStamp }: Event): void {
    if (!test) return;
    const { sense, sync, taps } = test;
    // With the period given, any beat will do to measure from, and the first is at 0.
    taps.push(sync.at(timeStamp).position);
    advice.textContent = `${TAPS - taps.length} to go`;
    if (taps.length < TAPS) return;
    const { offset, status, message } = calibrate(taps, { period: 60_000 / TEMPO });
    if (status === 'ok') saveOffsets({ [sense]: Math.round(offset) });
    advice.textContent = status === 'ok' ? `${message} Saved.` : message;
    stop();
    buttons[sense].focus();
  }

  buttons.audio.onclick = () => start('audio');
  buttons.visual.onclick = () => start('visual');
  pad.onpointerdown = tap;
  document.addEventListener('keydown', (event) => {
    if (!test || event.repeat || !/^(Key.|Space)$/.test(event.code)) return;
    if (event.code === 'Space') event.preventDefault();
    tap(event);
  });
  find('#forget').onclick = () => {
    saveOffsets({ audio: 0, visual: 0 });
    advice.textContent = 'Both offsets are 0.';
  };
  return stop;
}
