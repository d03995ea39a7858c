import { createReadStream } from 'node:fs';
import { textOfBytes } from '../../check/text.js';
import { locate } from '../../node/file-names.js';
import { MOST_ARCHIVE_BYTES, MOST_TEXT_BYTES } from '../limits.js';

/** Text as editors, shells and spreadsheets save it, with plain line ends, spaces and digits, and no comments. */
export function decodeText(bytes: Uint8Array): string {
  const text = textOfBytes(bytes)
    .replace(/\r\n?/g, '\n')
    .replace(/[\u200b\ufeff]/g, '')
    .normalize('NFKC')
    // Comments, and the fences of Markdown. A spreadsheet's #N/A is no comment.
    .replace(/^[ \t]*(\/\/|# |```).*/gm, '');
  if (text.includes('\0')) throw new Error('this is not a text file in UTF-8 or UTF-16');
  if (!text.trim()) throw new Error('the file is empty');
  return text;
}

/** Reads a tap file or a grid file. The path `-` is standard input. */
export async function readBytes(path: string): Promise<Buffer> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const part of path === '-' ? process.stdin : createReadStream(locate(path))) {
    size += part.length;
    parts.push(part);
    const limit = parts[0].toString('latin1', 0, 2) === 'PK' ? MOST_ARCHIVE_BYTES : MOST_TEXT_BYTES;
    if (size > limit) throw new Error(`the file is over the limit of ${limit / 2 ** 20} MB`);
  }
  return Buffer.concat(parts);
}

/** Parses JSON. A fault is named by its line where the engine gives a position. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /at position (\d+)/.exec(message)?.[1];
    const line = position ? ` at line ${text.slice(0, Number(position)).split('\n').length}` : '';
    const cause = message.replace(/ (in JSON )?at position .*|, (\.\.\.)?".*/s, '');
    const rules = 'JSON needs straight double quotes, decimal points, and no comma after the last item';
    throw new SyntaxError(`this is not valid JSON${line} (${cause}); ${rules}`);
  }
}
