import { outputClockOf } from '../clock/output-clock.js';
import { outputLatencyOf } from '../clock/output-latency.js';
import { hasMedia } from '../loading/element.js';
import { whenAborted } from '../loading/signals.js';
import { borrow, listeningContext } from '../page/listening-context.js';
import { declare } from '../page/page-audio.js';
import { playUrl, routeElement } from './element.js';
import { checkElement, checkOrigin, failureOf } from './element-checks.js';
import { isStream, type KnownSource } from './listen-source.js';
import { openMicrophone } from './microphone.js';

/** A source that is being listened to. */
export interface LiveInput {
  readonly context: AudioContext;
  /** Carries the sound, and is this input's alone. */
  readonly node: AudioNode;
  readonly element: HTMLMediaElement | null;
  readonly stream: MediaStream | null;
  /** The audio time at which the sound that is in the room now passes `node`. A microphone's is still to come. */
  heard(): number;
  /** The same, at a `performance.now()` time. */
  heardAt(ms: number): number;
}

/** What the opener of an input decides. */
export interface InputOptions {
  /** Everything is released when it aborts, which the caller must also see to after a failure. */
  signal: AbortSignal;
  /** Told when a source that was open stops working. */
  fail(error: Error): void;
  /** Keeps an element from the speakers. */
  mute?: boolean;
  /** Runs while the source opens. If it rejects, an element is left untouched. */
  prepare?(context: AudioContext): Promise<unknown>;
}

function tapStream(stream: MediaStream, context: AudioContext, { signal, fail }: InputOptions): AudioNode {
  const track = stream.getAudioTracks().find(({ readyState }) => readyState === 'live');
  if (!track) throw new Error('The MediaStream has no live audio track; ask for one with { audio: true }');
  const ended = (): void =>
    fail(new Error('The audio input ended: the device was unplugged, or permission or sharing was withdrawn'));
  track.addEventListener('ended', ended, { signal });
  return context.createMediaStreamSource(new MediaStream([track]));
}

/** Feeds an element's sound to `node`: from now, or from when it has media that is safe to route. */
function tapElement(element: HTMLMediaElement, lasting: boolean, node: AudioNode, options: InputOptions): void {
  const { signal, fail, mute = false } = options;
  const context = node.context as AudioContext;
  /** The stream that is tapped, or the element if its own sound is. */
  let tapped: MediaStream | HTMLMediaElement | undefined;
  let tap: AbortController | undefined;
  const route = (): void => {
    // Chromium gives Web Audio nothing from an element that plays a MediaStream.
    const sound = isStream(element.srcObject) ? element.srcObject : element;
    if (sound === tapped || signal.aborted) return;
    tap?.abort();
    [tapped, tap] = [sound, new AbortController()];
    const from = isStream(sound)
      ? tapStream(sound, context, { signal: tap.signal, fail })
      : routeElement(element, context, { mute, lasting, signal: tap.signal });
    join(from, node, tap.signal);
  };
  whenAborted(signal, () => tap?.abort());
  if (hasMedia(element)) route();
  element.addEventListener('loadedmetadata', () => checkOrigin(element, signal).then(route).catch(fail), { signal });
  element.addEventListener('error', () => hasMedia(element) && failureOf(element, signal).then(fail), { signal });
}

function join(from: AudioNode, to: AudioNode, signal: AbortSignal): void {
  from.connect(to);
  whenAborted(signal, () => {
    // The node's owner may have disconnected it, and disconnecting twice throws.
    from.connect(to);
    from.disconnect(to);
  });
}

/** The context of the page's own node, if that can be listened to. */
function contextOf(node: AudioNode, signal: AbortSignal): AudioContext {
  const context = node.context as AudioContext;
  if (!('close' in context)) {
    throw new Error('The node belongs to an OfflineAudioContext; use analyze() or LiveTracker on what it renders');
  }
  if (context.state === 'closed') throw new Error("The node's AudioContext is closed; make a new one");
  if (!node.numberOfOutputs || node === context.destination) {
    throw new Error('The node has no output to listen to; pass the node that feeds it');
  }
  borrow(context, signal);
  return context;
}

/** Starts whatever needs the user's gesture before it first waits. */
async function acquire(source: KnownSource, signal: AbortSignal): Promise<AudioNode | MediaStream | HTMLMediaElement> {
  if (source.type === 'node') return source.node;
  if (source.type === 'tracks') return source.stream;
  if (source.type === 'microphone') return openMicrophone(source.deviceId, signal);
  if (source.type === 'stream') return playUrl(String(source.url), signal);
  await checkElement(source.element, signal);
  return source.element;
}

/** Opens a source. A microphone or a MediaStream never reaches the speakers, and an element goes on sounding. */
export async function openInput(source: KnownSource, given: InputOptions): Promise<LiveInput> {
  const { signal, prepare } = given;
  signal.throwIfAborted();
  const options = { ...given, fail: (error: Error) => signal.aborted || given.fail(error) };
  const context = source.type === 'node' ? contextOf(source.node, signal) : listeningContext(signal);
  // A stream that the page hands over may be a microphone too.
  if (source.type === 'microphone' || source.type === 'tracks') declare('recording', signal);
  const opened = await new Promise<Awaited<ReturnType<typeof acquire>>>((resolve, reject) => {
    // A permission prompt cannot be withdrawn, and may never be answered.
    whenAborted(signal, () => reject(signal.reason));
    Promise.all([acquire(source, signal), prepare?.(context)]).then(([sound]) => resolve(sound), reject);
  });
  signal.throwIfAborted();

  const node = new GainNode(context);
  whenAborted(signal, () => node.disconnect());
  const stream = isStream(opened) ? opened : null;
  const element = 'play' in opened ? opened : null;
  if (element) tapElement(element, source.type === 'audio', node, options);
  else join(stream ? tapStream(stream, context, options) : (opened as AudioNode), node, signal);
  const closed = (): unknown =>
    context.state === 'closed' && options.fail(new Error('The AudioContext was closed; listen again on a new one'));
  context.addEventListener('statechange', closed, { signal });

  const clock = outputClockOf(context);
  const settings: MediaTrackSettings & { latency?: number } = stream?.getAudioTracks()[0].getSettings() ?? {};
  // Captured sound was in the room before it got here, whereas played sound has yet to reach the speakers.
  const lead = (): number => (stream ? outputLatencyOf(context) + context.baseLatency + (settings.latency ?? 0) : 0);
  return {
    context,
    node,
    element,
    stream,
    heard: () => clock.heard() + lead(),
    heardAt: (ms) => clock.heardAt(ms) + lead(),
  };
}
