/** What a label's text says of its beat. */
export interface Meaning {
  /** Whether it says that it is a beat at all. */
  readonly isBeat: boolean;
  readonly isDownbeat: boolean;
  /** Its number, in its bar or in the song, and the number of that bar. */
  readonly count?: number;
  readonly bar?: number;
}

/** '3', 'beat 3', or after a bar's number '12.3', '12,3', '12|3|000' or 'bar 12 beat 3'. */
const COUNT = /^(?:(?:bar ?)?(-?\d+)(?:[.,:|_-]|,? ?beat ?| ))?(?:beat ?)?(\d+)(?:[.:|](?:0+|1))?$/;
/** These may have more after them, such as the signature and the key in 'db,3/4,-2'. */
const DOWNBEAT = /^(?:db|down ?-?beat|down|(?:bar|measure)(?: ?\d+)?|m\.? ?\d+)(?:$|,| [\d,-])/;
const BEAT = /^(?:br?|beat|up ?-?beat)(?:$|,| [\d,-])/;

/** The meanings of labels, in their order. */
export function meaningsOf(texts: readonly string[]): Meaning[] {
  const words = texts.map((text) =>
    text
      .slice(0, 40)
      .normalize('NFKC')
      .replace(/"|\.\s*$/g, '')
      .trim()
      .toLowerCase(),
  );
  const counts = words.map((word) => COUNT.exec(word));
  // Some programs count the beats of a bar from 0, and some write 1 for a bar line and 0 for any other beat.
  const first = counts.filter((match) => match && Number(match[2]) === 0).length > 1 ? 0 : 1;
  if (!first && words.every((word) => word === '0' || word === '1')) {
    return words.map((word) => ({ isBeat: true, isDownbeat: word === '1' }));
  }
  return words.map((word, i) => {
    const match = counts[i];
    if (!match) return { isBeat: DOWNBEAT.test(word) || BEAT.test(word), isDownbeat: DOWNBEAT.test(word) };
    const count = Number(match[2]) + 1 - first;
    // A '1' that follows a lone '0' is only the second of a running count.
    const isDownbeat = count === 1 && !(first && words[i - 1] === '0');
    return { isBeat: true, isDownbeat, count, bar: match[1] === undefined ? undefined : Number(match[1]) };
  });
}
