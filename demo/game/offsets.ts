const KEY = 'beatlock-offsets';

/** How many ms late this player taps to a sound, and to a light. */
export const offsets = { audio: 0, visual: 0 };

try {
  const stored = JSON.parse(localStorage.getItem(KEY) ?? '{}');
  for (const sense of ['audio', 'visual'] as const) {
    const offset = Number(stored[sense]);
    if (Math.abs(offset) < 1000) offsets[sense] = offset;
  }
} catch {
  // Storage is refused or damaged, so they start at 0.
}

export function saveOffsets(changed: Partial<typeof offsets>): void {
  Object.assign(offsets, changed);
  try {
    localStorage.setItem(KEY, JSON.stringify(offsets));
  } catch {
    // Storage is refused, so they last for this visit.
  }
}
