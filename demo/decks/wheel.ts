import type { Deck } from 'beatlock/deck';
import { find, reducedMotion } from '../shared/page.js';

/** Song ms in one turn, at 33⅓ rpm. */
const TURN = 1800;
const KEY_STEP = 20;

/** Makes `wheel` a jog wheel. Returns the function that turns it to what is being heard. */
export function addWheel(wheel: HTMLElement, deck: Deck): () => void {
  const record = find('span', wheel);
  let angle: number | undefined;
  /** In turns, clockwise. */
  const angleOf = ({ clientX, clientY }: PointerEvent): number => {
    const { x, y, width, height } = wheel.getBoundingClientRect();
    return Math.atan2(clientY - y - height / 2, clientX - x - width / 2) / (2 * Math.PI);
  };

  wheel.onpointerdown = (event) => {
    if (wheel.matches(':disabled')) return;
    wheel.setPointerCapture(event.pointerId);
    angle = angleOf(event);
    deck.scratch();
  };
  wheel.onpointermove = (event) => {
    if (angle === undefined) return;
    const turned = angleOf(event) - angle;
    angle += turned;
    deck.jog((turned - Math.round(turned)) * TURN);
  };
  wheel.onlostpointercapture = () => {
    angle = undefined;
    deck.endScratch();
  };
  wheel.onkeydown = (event) => {
    if (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight') return;
    event.preventDefault();
    deck.jog(event.key === 'ArrowLeft' ? -KEY_STEP : KEY_STEP);
  };
  return () => {
    if (!reducedMotion.matches || angle !== undefined) record.style.rotate = `${deck.now().position / TURN}turn`;
  };
}
