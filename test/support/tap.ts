// Listens to what is rendered. It shares no code with the library, so that it can judge it.

const PROCESSORS = `
class Tap extends AudioWorkletProcessor {
  frame = -Infinity;
  stopped = false;
  constructor() {
    super();
    this.port.onmessage = () => { this.stopped = true; };
  }
  process([channels]) {
    // Recorders that went on posting would add up, until a page with many tests could no longer keep up with them.
    if (this.stopped) return false;
    // Chromium does not update currentFrame while the page holds the lock of the audio graph.
    this.frame = Math.max(currentFrame, this.frame + 128);
    this.take(channels);
    return true;
  }
}
registerProcessor('click-tap', class extends Tap {
  last = -Infinity;
  constructor({ processorOptions }) { super(); this.threshold = processorOptions.threshold; }
  take([input]) {
    for (let i = 0; input && i < input.length; i++) {
      if (Math.abs(input[i]) < this.threshold) continue;
      if (this.frame + i - this.last > sampleRate / 200) this.port.postMessage(this.frame + i);
      this.last = this.frame + i;
    }
  }
});
registerProcessor('recorder', class extends Tap {
  blocks = [];
  take(channels) {
    this.blocks.push([this.frame, channels.map((channel) => channel.slice())]);
    // Waking the page for each block would cost more than all that is being tested.
    if (this.frame % 512 === 384) this.port.postMessage(this.blocks.splice(0));
  }
});`;

const loaded = new WeakMap();

async function attach(source, name, processorOptions, onMessage) {
  const { context } = source;
  if (!loaded.has(context)) {
    const url = URL.createObjectURL(new Blob([PROCESSORS], { type: 'text/javascript' }));
    loaded.set(context, context.audioWorklet.addModule(url));
  }
  await loaded.get(context);
  const node = new AudioWorkletNode(context, name, { numberOfOutputs: 0, processorOptions });
  node.port.onmessage = ({ data }) => onMessage(data);
  source.connect(node);
  return () => {
    node.port.onmessage = null;
    node.port.postMessage('stop');
  };
}

/** Notes the audio time of each click that leaves `source`. */
export async function tapClicks(source, threshold = 0.4) {
  const times = [];
  const stop = await attach(source, 'click-tap', { threshold }, (frame) =>
    times.push(frame / source.context.sampleRate),
  );
  return { times, stop };
}

/** Keeps every sample that leaves `source`. */
export async function record(source) {
  const { sampleRate } = source.context;
  const blocks = new Map();
  let until = 0;
  const stop = await attach(source, 'recorder', {}, (batch) => {
    for (const [frame, channels] of batch) blocks.set(frame, channels);
    until = batch.at(-1)[0] / sampleRate;
  });
  const frameAt = (frame, channel = 0) => blocks.get(frame - (frame % 128))?.[channel]?.[frame % 128] ?? 0;
  const at = (audioTime, channel = 0) => frameAt(Math.ceil(audioTime * sampleRate - 1e-4), channel);
  return {
    stop,
    /** The first sample at or after an audio time. */
    at,
    between(from, to, channel = 0) {
      const first = Math.round(from * sampleRate);
      return Array.from({ length: Math.round(to * sampleRate) - first }, (_, i) => frameAt(first + i, channel));
    },
    /** Resolves once everything up to an audio time is in. */
    async reach(audioTime) {
      while (until <= audioTime) await new Promise((resolve) => setTimeout(resolve, 10));
    },
  };
}

/** Maps audio times to `performance.now()` by the median of the browser's nearby output timestamps. */
export function watchOutput(context) {
  const readings = [];
  const timer = setInterval(() => {
    const { contextTime, performanceTime } = context.getOutputTimestamp();
    if (performanceTime) readings.push([contextTime, performanceTime - contextTime * 1000]);
  }, 20);
  return {
    stop: () => clearInterval(timer),
    heardAt(audioTime) {
      const after = readings.findIndex(([time]) => time >= audioTime);
      const middle = after < 0 ? readings.length : after;
      const near = readings.slice(Math.max(0, middle - 5), middle + 4).map(([, origin]) => origin);
      return near.sort((a, b) => a - b)[near.length >> 1] + audioTime * 1000;
    },
  };
}
