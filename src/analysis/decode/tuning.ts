/** The decoder's constants. */
export const T: Record<string, number> = {
  bias: 2.7,
  gamma: 0.4,
  change: 80,
  jump: 25,
  prior: 0,
  centre: 115,
  floor: -5,
  tol: 20,
  strong: 0.3,
  share: 0.3,
  bar: 8,
  three: 0.05,
  snap: 0.7,
};
