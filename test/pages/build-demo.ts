import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSite } from '../../tools/site.js';

/** Builds the demo once for all the files that test it. */
export default async function setup({ provide }) {
  const folder = await buildSite(join(import.meta.dirname, '../../demo'));
  provide('demoFolder', folder);
  return () => rmSync(folder, { recursive: true, force: true });
}
