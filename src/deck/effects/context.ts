import { invalid } from '../../check/invalid.js';

/** Returns `context` if it is one. */
export function checkContext(context: BaseAudioContext): BaseAudioContext {
  if (typeof context?.createGain !== 'function')
    throw invalid('context', 'an AudioContext, such as deck.context', context);
  return context;
}
