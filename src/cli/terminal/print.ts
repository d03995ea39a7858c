/** Whether a line that will be written over is showing. */
let statusShown = false;

/** Text with its control characters spelled out, so that a file's name cannot add lines or command the terminal. */
export function plain(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** On a terminal, shows one line in place of the last. It goes when anything else is printed, or when `line` is empty. */
export function showStatus(line: string): void {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb' || (!line && !statusShown)) return;
  statusShown = line !== '';
  // Only one row can be taken back. The cut leaves room for an echoed ^C, and wrapping is off for wide letters.
  const shown = [...plain(line)].slice(0, (process.stderr.columns || 80) - 3).join('');
  process.stderr.write(`\r\x1b[K${line && `\x1b[?7l${shown}\x1b[?7h`}`);
}

/** Writes results to standard output. */
export function print(text: string): void {
  showStatus('');
  process.stdout.write(text);
}

/** Writes one line to standard error. */
export function complain(message: string): void {
  showStatus('');
  process.stderr.write(`beatlock: ${plain(message)}\n`);
}

/** Tells of something that did not stop the work. */
export function warn(file: string, message: string): void {
  complain(`${file}: warning: ${message}`);
}

/** Rows of cells as aligned lines. */
export function table(rows: readonly (readonly string[])[]): string {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const lineOf = (row: readonly string[]): string => row.map((cell, i) => cell.padEnd(widthOf(i))).join('   ');
  return rows.map((row) => `${lineOf(row).trimEnd()}\n`).join('');
}
