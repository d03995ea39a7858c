/** A word for a tempo, as it is shown: to two decimals. */
export function categoryOf(tempo: number): string {
  const shown = Number(tempo.toFixed(2));
  if (shown < 60) return 'slow';
  if (shown < 100) return 'moderate';
  return shown < 140 ? 'fast' : 'very fast';
}
