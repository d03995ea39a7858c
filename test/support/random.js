/** A repeatable stream of numbers from 0 up to 1. It is the linear congruential generator of Numerical Recipes. */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Repeatable white noise from -1 up to 1. */
export function noiseSource(seed = 1) {
  const random = seeded(seed);
  return () => {
    const level = 2 * random();
    return level < 1 ? level : level - 2;
  };
}
