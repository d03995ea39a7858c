/** A spreadsheet runs a cell that starts with one of these as a formula, even after spaces. */
const FORMULA = /^(\s*[=+\-@]|[\t\r\n])/;

function cell(value: string | number | boolean | null): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = FORMULA.test(value) ? `'${value}` : value;
  // Semicolons and tabs divide cells in some countries' spreadsheets.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line of CSV, in which text stays text. */
export function csvLine(values: readonly (string | number | boolean | null)[]): string {
  return `${values.map(cell).join(',')}\n`;
}
