import { configuration } from '../configure/configure.js';

/** Lends `use` the URL of a prebuilt script: its file if `assets` is configured, or else a blob of `source`. */
export async function withScriptUrl<T>(name: string, source: string, use: (url: string) => Promise<T>): Promise<T> {
  if (configuration.assets) return use(`${configuration.assets}${name}.js`);
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  try {
    return await use(url);
  } finally {
    URL.revokeObjectURL(url);
  }
}
