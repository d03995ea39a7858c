import { create } from '../shared/page.js';
import type { BandPatch } from './patch.js';

const MEASUREMENTS = [
  'Strongest note',
  'Weakest note',
  'Mean note',
  'Strongest level',
  'Mean level',
  'Mean pitch',
  'Mean octave',
  'Area covered',
  'Low threshold',
  'High threshold',
];
/** What the shader does with each of a band's four values. */
const USES = ['Size', 'Ripple', 'Tint', 'Turn'];
const ADAPT = ['Below mean', 'Low smoothing', 'Above mean', 'High smoothing'];

/** The form for one band. */
export class Editor {
  readonly #form: HTMLFormElement;
  readonly #meters = USES.map((use) => create('meter', { ariaLabel: `${use} value` }));

  constructor(form: HTMLFormElement, onEdit: (band: BandPatch) => void) {
    const label = (text: string, control: HTMLElement) => create('label', {}, text, control);
    const number = (text: string, name: string, min: number, max: number, step: number) =>
      label(text, create('input', { type: 'number', name, min: `${min}`, max: `${max}`, step: `${step}` }));
    const group = (title: string, ...fields: HTMLElement[]) =>
      create('fieldset', {}, create('legend', {}, title), ...fields);
    const choice = (use: string) =>
      create(
        'select',
        { name: 'template', ariaLabel: use },
        ...MEASUREMENTS.map((name, id) => new Option(name, `${id}`)),
      );
    form.append(
      group(
        'Window',
        number('From note', 'from', 0, 160, 1),
        number('To note', 'to', 0, 160, 1),
        number('Low level', 'low', 0, 127, 1),
        number('High level', 'high', 1, 128, 1),
      ),
      group(
        'Values for the shader',
        ...USES.map((use, i) => create('div', {}, label(use, choice(use)), this.#meters[i])),
      ),
      group(
        'Smoothing: 1 is none, and a negative one rises by the snap',
        ...USES.map((use) => number(use, 'smooth', -1, 1, 0.01)),
        number('Snap', 'snap', 0, 1, 0.01),
      ),
      group('Adaptive thresholds', ...ADAPT.map((text, i) => number(text, 'adapt', i % 2 ? -1 : 0, 1, 0.01))),
    );
    form.onsubmit = (event) => event.preventDefault();
    form.oninput = () => {
      const all = (name: string): number[] => this.#controls(name).map(({ value }) => Number.parseFloat(value));
      const [from, to, low, high, snap] = ['from', 'to', 'low', 'high', 'snap'].flatMap(all);
      onEdit({ template: all('template'), from, to, low, high, smooth: all('smooth'), snap, adapt: all('adapt') });
    };
    this.#form = form;
  }

  show(band: BandPatch, colour: string): void {
    this.#form.style.setProperty('--band', colour);
    for (const [name, values] of Object.entries(band)) {
      for (const [i, control] of this.#controls(name).entries()) control.value = String([values].flat()[i]);
    }
  }

  showValues(values: Float32Array): void {
    for (const [i, meter] of this.#meters.entries()) meter.value = values[i];
  }

  #controls(name: string): HTMLInputElement[] {
    return [...this.#form.querySelectorAll<HTMLInputElement>(`[name=${name}]`)];
  }
}
