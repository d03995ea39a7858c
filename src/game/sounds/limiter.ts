// A DynamicsCompressorNode would delay every sound by 6 ms and raise the quiet ones. This limiter has no delay, and
// changes nothing below its threshold: it turns the gain down by how far the signal has lately gone over, and rounds
// off what gets through before the gain has followed.

/** The level up to which the signal passes untouched. */
const THRESHOLD = 0.9;
/** A wave shaper reads from -1 to 1, so levels are scaled down by this on their way in. */
const HEADROOM = 64;
/** Gain falls by this much for each unit of mean excess. At 2, a sine of any level comes out near the threshold. */
const DEPTH = 2;
/** The gain follows within about 10 ms, and is steady over a cycle of all but the lowest bass. */
const FOLLOW_HZ = 30;
/** The Q (dB) of a low-pass filter that does not overshoot. */
const DAMPED = -6;
/** Odd, so that silence is a point of each curve. There is one for each hundredth of full scale. */
const POINTS = 200 * HEADROOM + 1;

function shaper(context: BaseAudioContext, shape: (level: number) => number): WaveShaperNode {
  const curve = Float32Array.from({ length: POINTS }, (_, i) => shape(((2 * i) / (POINTS - 1) - 1) * HEADROOM));
  return new WaveShaperNode(context, { curve });
}

const excessOf = (level: number): number => Math.max(0, Math.abs(level) - THRESHOLD);

function softClip(level: number): number {
  const [excess, room] = [excessOf(level), 1 - THRESHOLD];
  return excess ? Math.sign(level) * (THRESHOLD + room * Math.tanh(excess / room)) : level;
}

/** Connects `input` to `output` so that no sample passes full scale. */
export function limit(input: AudioNode, output: AudioNode): void {
  const { context } = input;
  const scaled = new GainNode(context, { gain: 1 / HEADROOM, channelCount: 2, channelCountMode: 'explicit' });
  const split = new ChannelSplitterNode(context, { numberOfOutputs: 2 });
  const merge = new ChannelMergerNode(context, { numberOfInputs: 2 });
  input.connect(scaled).connect(split);
  for (const channel of [0, 1]) {
    const level = new GainNode(context);
    split
      .connect(
        shaper(context, (sample) => excessOf(sample) / HEADROOM),
        channel,
      )
      .connect(new BiquadFilterNode(context, { frequency: FOLLOW_HZ, Q: DAMPED }))
      .connect(shaper(context, (excess) => 1 / (1 + DEPTH * Math.max(0, excess)) - 1))
      .connect(level.gain);
    split.connect(level, channel).connect(merge, 0, channel);
  }
  merge.connect(shaper(context, softClip)).connect(output);
}
