import { onTestFinished, vi } from 'vitest';

export function newContext(options?) {
  const context = new AudioContext(options);
  onTestFinished(() => void (context.state === 'closed' || context.close()));
  return context;
}

export function newElement(src) {
  const element = Object.assign(new Audio(src), { loop: true });
  onTestFinished(() => element.pause());
  return element;
}

/** Meters whatever is connected to any context's speakers from now on, and gives the loudest level there. */
export function watchSpeakers() {
  const meters: AnalyserNode[] = [];
  const { connect } = AudioNode.prototype;
  const spy = vi.spyOn(AudioNode.prototype, 'connect').mockImplementation(function (to, ...rest) {
    if (to instanceof AudioDestinationNode) meters.push(connect.call(this, new AnalyserNode(this.context)));
    return connect.call(this, to, ...rest);
  });
  onTestFinished(() => spy.mockRestore());
  return () => {
    const samples = new Float32Array(2048);
    const peaks = meters.map((meter) => {
      meter.getFloatTimeDomainData(samples);
      return meter.context.state === 'running' ? Math.max(...samples) : 0;
    });
    return Math.max(0, ...peaks);
  };
}
