import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';

/** Page-wide options. */
export interface Configuration {
  /** The URL of a same-origin copy of the package's `dist/assets` folder, for pages that forbid blob workers. */
  assets?: string | URL;
}

let folder: string | undefined;

/** Sets page-wide options. Call it before the first `AudioSync` is made. */
export function configure(options: Configuration): void {
  checkKeys('configure()', options, ['assets']);
  const { assets } = options;
  if (assets !== undefined && typeof assets !== 'string' && !(assets instanceof URL)) {
    throw invalid('assets', 'the URL of a folder', assets);
  }
  folder = assets === undefined ? assets : String(assets).replace(/\/?$/, '/');
}

/** Lends `use` the URL of a prebuilt script: its file if `assets` is configured, or else a blob of `source`. */
export async function withScriptUrl<T>(name: string, source: string, use: (url: string) => Promise<T>): Promise<T> {
  if (folder) return use(`${folder}${name}.js`);
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  try {
    return await use(url);
  } finally {
    URL.revokeObjectURL(url);
  }
}
