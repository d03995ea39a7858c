import { whenAborted } from '../loading/signals.js';

/** By the name of the error that `getUserMedia` gives. */
const REFUSALS: Record<string, string> = {
  NotAllowedError: "Permission to use the microphone was denied; allow it in the browser's settings for this site",
  SecurityError: "Permission to use the microphone was denied by the browser's or the page's policy",
  NotFoundError: 'No microphone was found; plug one in',
  OverconstrainedError: 'No microphone has that deviceId; it may be unplugged',
  NotReadableError: 'The microphone could not be opened; another program may be using it',
};

/** Asks for a microphone, and turns it off when `signal` aborts, even if that is before the user has answered. */
export async function openMicrophone(deviceId: string | undefined, signal: AbortSignal): Promise<MediaStream> {
  if (!navigator.mediaDevices?.getUserMedia) {
    throw new Error('The microphone needs a secure context; serve the page over https or from localhost');
  }
  // Voice processing takes music for noise, and flattens its attacks.
  const raw = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
  const stream = await navigator.mediaDevices
    .getUserMedia({ audio: deviceId ? { ...raw, deviceId: { exact: deviceId } } : raw })
    .catch((cause: Error) => {
      const message = REFUSALS[cause.name] ?? `The microphone could not be opened: ${cause.message}`;
      throw Object.assign(new Error(message, { cause }), { name: cause.name });
    });
  whenAborted(signal, () => {
    for (const track of stream.getTracks()) track.stop();
  });
  return stream;
}
