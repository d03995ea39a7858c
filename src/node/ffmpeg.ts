import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { causeOf } from './faults.js';
import { locate } from './file-names.js';

/** Characters of the log that are kept. A damaged file can log a line for every frame. */
const LOG_LIMIT = 1 << 20;

/** A path as an argument that ffmpeg cannot take for an option, a URL or a pipe. */
export function ffmpegPath(path: string): string {
  return `file:${resolve(path)}`;
}

/** One run of ffmpeg on a file. No shell is involved, and ffmpeg may open nothing but files. */
export class Ffmpeg {
  readonly #child: ChildProcessByStdio<null, Readable, Readable>;
  readonly #exit: Promise<number | null>;
  readonly #input: string;
  #log = '';

  private constructor(input: string, outputArguments: string[]) {
    // An argument can only be UTF-8, so a file whose name is not is handed over open.
    const located = locate(input);
    const opened = typeof located === 'string' ? [] : [openSync(located, 'r')];
    this.#input = ffmpegPath(opened.length ? '/dev/fd/3' : input);
    const logging = ['-hide_banner', '-nostdin', '-nostats', '-loglevel', 'level+info'];
    const args = [...logging, '-protocol_whitelist', 'file', '-i', this.#input, ...outputArguments];
    const child = spawn(process.env.FFMPEG_PATH || 'ffmpeg', args, { stdio: ['ignore', 'pipe', 'pipe', ...opened] });
    for (const descriptor of opened) closeSync(descriptor);
    this.#child = child as ChildProcessByStdio<null, Readable, Readable>;
    this.#child.stderr.setEncoding('utf8').on('data', (text: string) => {
      if (this.#log.length < LOG_LIMIT) this.#log += text;
    });
    this.#exit = new Promise((done) => this.#child.once('close', done));
  }

  /** `need` says why ffmpeg is wanted, and opens the message if there is none. */
  static async start(need: string, input: string, outputArguments: string[]): Promise<Ffmpeg> {
    try {
      const ffmpeg = new Ffmpeg(input, outputArguments);
      await once(ffmpeg.#child, 'spawn');
      return ffmpeg;
    } catch (error) {
      const { FFMPEG_PATH } = process.env;
      const cure = FFMPEG_PATH
        ? `FFMPEG_PATH names ${FFMPEG_PATH}, which cannot be run (${causeOf(error)})`
        : 'install ffmpeg on PATH, or set FFMPEG_PATH to it';
      throw new Error(`${need}; ${cure}`);
    }
  }

  get output(): AsyncIterable<Buffer> {
    return this.#child.stdout;
  }

  /** The input's length in seconds, once ffmpeg has logged it. */
  get duration(): number | undefined {
    const time = /^\[info\] {3}Duration: (\d+):(\d+):([\d.]+)/m.exec(this.#text);
    return time ? Number(time[1]) * 3600 + Number(time[2]) * 60 + Number(time[3]) : undefined;
  }

  /** Whether `duration` is a header's word on the audio: no guess from the bitrate, and not the length of a video. */
  get declaresAudioLength(): boolean {
    return !/Estimating duration|Stream #0:.*(Subtitle:|Video: (?!.*attached pic))/.test(this.#text);
  }

  /** Waits for the end. `errors` and `warnings` are the lines that ffmpeg logged as such. */
  async finish(): Promise<{ succeeded: boolean; errors: string[]; warnings: string[] }> {
    const succeeded = (await this.#exit) === 0;
    const lines = [...this.#text.matchAll(/^(?:\[[^\]\n]* @ [^\]\n]*\] )*\[(\w+)\] (?:: )?(.*\S)/gm)];
    const logged = (...levels: string[]) => lines.filter(([, level]) => levels.includes(level)).map((line) => line[2]);
    return { succeeded, errors: logged('error', 'fatal', 'panic'), warnings: logged('warning') };
  }

  stop(): void {
    this.#child.kill('SIGKILL');
  }

  /** The log without the input's name, whose words must not be taken for ffmpeg's. */
  get #text(): string {
    return this.#log.replaceAll(this.#input, '');
  }
}
