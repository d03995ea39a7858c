import { withScriptUrl } from './assets.js';
import { HANDSHAKE_PATIENCE } from './handshake.js';

const added = new WeakMap<BaseAudioContext, Map<string, Promise<void>>>();

async function load(context: BaseAudioContext, name: string, source: string): Promise<void> {
  if (!context.audioWorklet) {
    throw new Error(`beatlock's ${name} worklet needs a secure context; serve the page over https or from localhost`);
  }
  let timer: ReturnType<typeof setTimeout> | undefined;
  const silence = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, HANDSHAKE_PATIENCE);
  });
  try {
    await withScriptUrl(name, source, (url) => Promise.race([context.audioWorklet.addModule(url), silence]));
  } catch (cause) {
    throw new Error(
      `beatlock's ${name} worklet did not load. Allow script-src blob:, or host beatlock/dist/assets and call configure({ assets })`,
      { cause },
    );
  } finally {
    clearTimeout(timer);
  }
}

/** Adds workers/`name`.ts to a context, once, given its bundled `source`. After a failure the next call tries again. */
export function addWorklet(context: BaseAudioContext, name: string, source: string): Promise<void> {
  const modules = added.get(context) ?? new Map<string, Promise<void>>();
  const loading = modules.get(name) ?? load(context, name, source);
  added.set(context, modules.set(name, loading));
  loading.catch(() => modules.delete(name));
  return loading;
}
