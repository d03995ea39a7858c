/** A number to a count of decimal places, without trailing zeros. */
export function round(value: number, places: number): number {
  return Number(value.toFixed(places));
}
