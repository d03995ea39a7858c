/** A place at which a file can be cut off and still be decoded: after so many bytes, which hold so many ms. */
export interface Cut {
  readonly bytes: number;
  readonly ms: number;
}

/** What has been found out about a file that is arriving. The reader of its format fills it in. */
export interface Outline {
  /** In order. It stays empty for a format that cannot start early. */
  readonly cuts: Cut[];
  /** The byte at which the sound starts, after any tags and cover art. */
  soundStart: number;
  /** The duration in ms, if the header gives it. */
  declared?: number;
  /** Mends the header of a copy that has been cut off. */
  mend?(opening: DataView): void;
}
