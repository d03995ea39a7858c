import { type Deck, Filter, type FilterOptions } from 'beatlock/deck';
import { find } from '../shared/page.js';

/** The three bands of the equaliser, by the names of their sliders. */
const BANDS: Record<string, FilterOptions> = {
  low: { type: 'lowshelf', frequency: 250 },
  mid: { type: 'parametric', frequency: 1000, octaves: 3 },
  high: { type: 'highshelf', frequency: 4000 },
};

/**
 * Makes a slider set a filter on a deck. `settingsAt` gives the filter's settings and the slider's label. The filter is
 * inserted when the slider is first moved, and a double click returns the slider to the middle.
 */
function addSlider(
  panel: HTMLElement,
  name: string,
  deck: Deck,
  settingsAt: (value: number) => [settings: FilterOptions, label: string],
): void {
  const slider = find<HTMLInputElement>(`[name=${name}]`, panel);
  let filter: Filter | undefined;
  const apply = (): void => {
    const [settings, label] = settingsAt(slider.valueAsNumber);
    if (!filter) {
      filter = new Filter(deck.context, settings);
      deck.insert(filter);
    }
    filter.set(settings);
    find(`[name=${name}Value]`, panel).textContent = label;
  };
  slider.oninput = apply;
  slider.ondblclick = () => {
    slider.valueAsNumber = 0;
    apply();
  };
}

/** Wires up a panel's equaliser, and its one knob for two filters: left closes a low pass, and right opens a high pass. */
export function addToneControls(panel: HTMLElement, deck: Deck): void {
  for (const [name, band] of Object.entries(BANDS)) {
    addSlider(panel, name, deck, (decibels) => [{ ...band, decibels }, `${decibels} dB`]);
  }
  addSlider(panel, 'filter', deck, (turn) => {
    const isLowPass = turn < 0;
    const frequency = Math.min(isLowPass ? 18_000 * 100 ** turn : 30 * 200 ** turn, deck.context.sampleRate / 2);
    const label = turn ? `${isLowPass ? '<' : '>'} ${(frequency / 1000).toFixed(1)}k` : 'off';
    return [{ type: isLowPass ? 'lowpass' : 'highpass', frequency, resonance: 2, bypass: !turn }, label];
  });
}
