import { fromBase64 } from '../kernels/base64.js';
import { BANDS } from '../kernels/kernels.js';
import { Layer, type LayerShape } from '../kernels/layer.js';
import type { Workspace } from '../kernels/workspace.js';

/** A trained network, as tools/training/model.py writes it. It is plain data, so it can be sent to a worker. */
export interface Model {
  /** How many frames of features make one step. */
  readonly frames: number;
  /** How many numbers pass from block to block for each step, and how many come out. Both are multiples of eight. */
  readonly channels: number;
  readonly outputs: number;
  /** For each block, how many steps apart its taps are. */
  readonly dilations: readonly number[];
  /** Whether it hears only the past. Otherwise it hears as far ahead as behind. */
  readonly causal: boolean;
  /** In base64, for each output of each layer in turn: the scale of its weights and its bias, as 32-bit floats. */
  readonly scales: string;
  /**
   * A character for each weight, in the same order: the weight is the character's distance from `S`, times its scale.
   * Gzip packs these into about 5.7 bits each, whereas it can do nothing with bytes that are spelt in base64.
   */
  readonly weights: string;
}

const ZERO_CODE = 'S'.charCodeAt(0);
const FEATURES = 4;
/** Floats in a frame: four features for each band. */
export const FRAME_SIZE = FEATURES * BANDS;
/** The first layer slides one set of filters up the spectrum, over eight bands at a time, in steps of four. */
const PATCH_BANDS = 8;
const PATCH_STEP = 4;
const FILTERS = 16;
/** The last patch of a frame straddles the next frame. It only keeps the stride even, and is not used. */
export const PATCHES = BANDS / PATCH_STEP;
export const FILTERED_SIZE = PATCHES * FILTERS;
export const TAPS = 5;

/** The layers of a network, in the order in which they run. */
export interface Layers {
  readonly filters: Layer;
  readonly merge: Layer;
  readonly blocks: readonly { readonly dilation: number; readonly convolution: Layer; readonly mix: Layer }[];
  readonly head: Layer;
}

/** Unpacks a model's weights into a workspace. */
export function readLayers(space: Workspace, model: Model): Layers {
  const { frames, channels, outputs, dilations, scales, weights } = model;
  const floats = new DataView(fromBase64(scales).buffer);
  let [floatsRead, weightsRead] = [0, 0];
  const nextFloat = (): number => floats.getFloat32(4 * floatsRead++, true);
  const read = (shape: LayerShape): Layer => {
    const layer = new Layer(space, shape);
    for (let output = 0; output < shape.outputs; output++) {
      const [scale, bias, first] = [nextFloat(), nextFloat(), weightsRead];
      layer.setFilter(output, bias, (input) => (weights.charCodeAt(first + input) - ZERO_CODE) * scale);
      weightsRead += layer.size;
    }
    return layer;
  };
  return {
    filters: read({ inputs: PATCH_BANDS * FEATURES, stride: PATCH_STEP * FEATURES, outputs: FILTERS, rectified: true }),
    merge: read({
      inputs: FILTERED_SIZE - FILTERS,
      taps: frames,
      tapStride: FILTERED_SIZE,
      stride: frames * FILTERED_SIZE,
      outputs: channels,
    }),
    blocks: dilations.map((dilation) => ({
      dilation,
      convolution: read({
        inputs: channels,
        taps: TAPS,
        tapStride: dilation * channels,
        outputs: channels,
        rectified: true,
      }),
      mix: read({ inputs: channels, outputs: channels }),
    })),
    head: read({ inputs: channels, outputs }),
  };
}
