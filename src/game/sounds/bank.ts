import { invalid, quote } from '../../check/invalid.js';
import { unknownName } from '../../check/keys.js';
import { checkNumber, checkObject } from '../../check/values.js';
import { loadAudio } from '../../loading/load-audio.js';
import { type Audio, checkFallbacks, isDecoded } from '../../loading/source.js';
import type { SoundBank, SoundSpec, VoiceOptions } from './types.js';
import { checkVoiceOptions, VOICE_KEYS } from './voice-options.js';

/** A part of a buffer, in seconds, with its own options. */
export interface Clip {
  readonly buffer: AudioBuffer;
  readonly start: number;
  readonly length: number;
  readonly options: VoiceOptions;
}

interface Entry {
  readonly name: string;
  readonly fallbacks: Audio[];
  readonly sprite: NonNullable<SoundSpec['sprite']>;
  readonly options: VoiceOptions;
}

function parseEntry(name: string, given: SoundBank[string]): Entry {
  const label = `sounds[${quote(name)}]`;
  const spec = (given?.constructor === Object ? given : { src: given }) as SoundSpec;
  checkVoiceOptions(label, spec, [...VOICE_KEYS, 'src', 'sprite']);
  const { src, sprite = {}, ...options } = spec;
  checkObject(`${label}.sprite`, sprite);
  for (const [key, part] of Object.entries(sprite)) {
    const partLabel = `${label}.sprite[${quote(key)}]`;
    if (!Array.isArray(part)) throw invalid(partLabel, '[start, length] in ms', part);
    checkNumber(`${partLabel}[0]`, part[0], 0);
    checkNumber(`${partLabel}[1]`, part[1], 1);
  }
  try {
    return { name, fallbacks: checkFallbacks(src), sprite, options };
  } catch (cause) {
    throw new TypeError(`${label}: ${(cause as Error).message}`);
  }
}

/** Sounds and sprites by name. */
export class Bank {
  readonly #entries: Entry[];
  /** Holds an error for a name that is still loading or has failed. */
  readonly #clips = new Map<string, Clip | Error>();

  constructor(sounds: SoundBank) {
    checkObject('sounds', sounds);
    this.#entries = Object.entries(sounds).map(([name, given]) => parseEntry(name, given));
    for (const name of this.#entries.flatMap((entry) => [entry.name, ...Object.keys(entry.sprite)])) {
      if (this.#clips.has(name)) throw new TypeError(`Two sounds are named ${quote(name)}; rename one`);
      this.#clips.set(name, new Error(`The sound ${quote(name)} is still loading; await sounds.ready first`));
    }
  }

  /** Rejects with the first failure, once all have loaded or failed. `signal` stops it, and later frees the audio. */
  async load(context: AudioContext, signal: AbortSignal): Promise<void> {
    signal.addEventListener('abort', () => this.#clips.clear());
    const loads = this.#entries.splice(0).map(async (entry) => {
      const [first] = entry.fallbacks;
      try {
        const options = { context, signal, share: true, cure: 'play it with an AudioSync and stream: true' };
        const buffer = isDecoded(first) ? first : await loadAudio(entry.fallbacks, options);
        if (!signal.aborted) this.#add(entry, buffer);
      } catch (error) {
        for (const name of [entry.name, ...Object.keys(entry.sprite)]) this.#clips.set(name, error as Error);
        throw error;
      }
    });
    await Promise.allSettled(loads);
    signal.throwIfAborted();
    await Promise.all(loads);
  }

  get(name: string): Clip {
    const clip = this.#clips.get(name);
    if (clip instanceof Error) throw clip;
    if (clip) return clip;
    if (!this.#clips.size) throw new TypeError(`There is no sound ${quote(name)}; name it in new Sounds(sync, sounds)`);
    throw unknownName('Sounds', String(name), [...this.#clips.keys()]);
  }

  #add({ name, sprite, options }: Entry, buffer: AudioBuffer): void {
    this.#clips.set(name, { buffer, start: 0, length: buffer.duration, options });
    for (const [key, [from, ms, loop = options.loop]] of Object.entries(sprite)) {
      const start = Math.round((from * buffer.sampleRate) / 1000) / buffer.sampleRate;
      const length = Math.min(ms / 1000, buffer.duration - start);
      const fileEnd = `before the end of its file, ${Math.floor(buffer.duration * 1000)} ms`;
      if (length <= 0) throw invalid(`The start of the sprite ${quote(key)}`, fileEnd, from);
      this.#clips.set(key, { buffer, start, length, options: { ...options, loop } });
    }
  }
}
