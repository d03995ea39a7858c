import { checkCount, linesOf, type MapText } from './file.js';

/** One `#NAME:value;` of a StepMania file. */
export interface Tag {
  /** In capitals. */
  readonly name: string;
  readonly line: number;
  /** Without comments. Its line breaks are kept, so that the line of any part can be counted. */
  readonly value: string;
  /** True if the file ends inside it. */
  readonly cut: boolean;
}

/** The tags that apply to the song, or to one chart of an .ssc. Of two with one name, the later stands. */
export type Tags = Map<string, Tag>;

/** The place of the semicolon that ends a value on this line, or -1. */
function endOf(text: string, from: number): number {
  for (let i = from; i < text.length; i++) {
    if (text[i] === ';') return i;
    // A backslash escapes. Before ';#' it is rather the second byte of a Shift JIS letter.
    if (text[i] === '\\' && !text.startsWith(';#', i + 1)) i++;
  }
  return -1;
}

function* readTags(file: MapText): Generator<Tag, void> {
  let open: { line: number; parts: string[] } | undefined;
  const close = ({ line, parts }: { line: number; parts: string[] }, cut = false): Tag => {
    const text = parts.join('\n');
    const [name] = /^\s*\w*/.exec(text) as RegExpExecArray;
    open = undefined;
    return { name: name.trim().toUpperCase(), line, value: text.slice(name.length).replace(/^[ \t]*:/, ''), cut };
  };
  for (const [index, whole] of linesOf(file).entries()) {
    const text = whole.includes('//') ? whole.slice(0, whole.indexOf('//')) : whole;
    // StepMania forgives a missing semicolon when the next tag starts a line, and many files rely on that.
    if (open && text.trimStart().startsWith('#')) yield close(open);
    for (let at = 0; ; ) {
      if (!open) at = text.indexOf('#', at) + 1;
      if (!open && !at) break;
      open ??= { line: index + 1, parts: [] };
      const end = endOf(text, at);
      open.parts.push(text.slice(at, end < 0 ? undefined : end));
      if (end < 0) break;
      yield close(open);
      at = end;
    }
  }
  if (open) yield close(open, true);
}

/** Splits a .sm or .ssc into the song's tags and those of each `#NOTEDATA` section. */
export function readSimfile(file: MapText): { song: Tags; charts: Tags[] } {
  const song: Tags = new Map();
  const charts: Tags[] = [];
  let count = 0;
  for (const tag of readTags(file)) {
    checkCount(++count, tag.line);
    if (tag.name === 'NOTEDATA') charts.push(new Map());
    (charts.at(-1) ?? song).set(tag.name === 'FREEZES' ? 'STOPS' : tag.name, tag);
  }
  return { song, charts };
}
