import { checkOptional } from '../check/values.js';

/** Tells of something that was passed over, on a line of the file if it has one. */
export type Warn = (message: string, line?: number) => void;

/** The option of the functions that read any file. */
export interface WarningOptions {
  /** Told of each part of the file that was passed over, as its own program would. Default: `console.warn`. */
  onWarning?: (message: string) => void;
}

/** A damaged file can give one for every line. */
const MOST_WARNINGS = 10;

/** Passes each warning on once, up to a limit. */
export function warner({ onWarning }: WarningOptions = {}): Warn {
  checkOptional('onWarning', onWarning, 'function');
  const tell = onWarning ?? ((message: string) => console.warn(`beatlock: ${message}`));
  const told = new Set<string>();
  return (message, line) => {
    const text = line ? `Line ${line}: ${message}` : message;
    if (told.size > MOST_WARNINGS || told.has(text)) return;
    tell(told.add(text).size > MOST_WARNINGS ? 'There are more warnings, which are not shown' : text);
  };
}
