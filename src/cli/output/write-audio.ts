import { dirname, extname, join } from 'node:path';
import { about } from '../../node/faults.js';
import { Ffmpeg, ffmpegPath } from '../../node/ffmpeg.js';
import { type WavOutput, writeWav } from './wav-writer.js';
import { writeWhole } from './write-whole.js';

async function encode(wav: string, draft: string): Promise<void> {
  const need = `ffmpeg is needed to write ${extname(draft)} files, though not .wav`;
  const ffmpeg = await Ffmpeg.start(need, wav, ['-y', ffmpegPath(draft)]);
  const stop = (): void => ffmpeg.stop();
  process.once('exit', stop);
  const { succeeded, errors } = await ffmpeg.finish();
  process.off('exit', stop);
  const says = errors[0]?.replaceAll(ffmpegPath(draft), extname(draft)) ?? 'nothing';
  if (!succeeded) throw new Error(`ffmpeg could not write it (it says: ${says}); try a name that ends in .wav`);
}

/** Has `render` write a WAV file, and leaves it whole at `path`, in the format that the extension names. */
export function writeAudio<T>({ path, bits }: WavOutput, render: (wav: WavOutput) => Promise<T>): Promise<T> {
  return writeWhole(path, async (draft) => {
    if (['.wav', '.wave', ''].includes(extname(path).toLowerCase())) return render({ path: draft, bits });
    const [trial, wav] = ['trial.wav', 'rendered.wav'].map((name) => join(dirname(draft), name));
    // A moment of silence shows whether ffmpeg is there and knows the format, before minutes go into rendering.
    await about(path, async () => {
      await writeWav({ path: trial, bits }, [{ channels: [new Float32Array(4800)], sampleRate: 48_000 }]);
      await encode(trial, draft);
    });
    const result = await render({ path: wav, bits });
    await about(path, () => encode(wav, draft));
    return result;
  });
}
