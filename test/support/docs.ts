import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The first block of code in a page of the docs that contains some text, as printed. */
export function printed(page, containing) {
  const text = readFileSync(join(import.meta.dirname, '../../docs', page), 'utf8');
  const blocks = [...text.matchAll(/^```\w+(?: live)?\n(.*?)^```/gms)].map(([, code]) => code);
  const block = blocks.find((code) => code.includes(containing));
  if (!block) throw new Error(`${page} has no example with ${containing}`);
  return block;
}
