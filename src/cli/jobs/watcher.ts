/** How a job tells of its work. */
export interface Watcher {
  /** `fraction` runs from 0 to 1. */
  progress(fraction: number): void;
  warn(message: string): void;
}
