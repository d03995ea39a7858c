/** The address of `count` new floats, all 0, on the boundary of a vector. */
export function floats(count: i32): usize {
  return heap.alloc(4 * count);
}

/** Stores a value in all four lanes of the vector `index` of a table. */
export function setVector(table: usize, index: i32, value: f64): void {
  v128.store(table + 16 * index, f32x4.splat(f32(value)));
}

export function vector(table: usize, index: i32): v128 {
  return v128.load(table + 16 * index);
}

/** `sum + a * b`. */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** Stores the four lanes `stride` bytes apart. */
export function scatter(address: usize, stride: usize, lanes: v128): void {
  v128.store32_lane(address, lanes, 0);
  v128.store32_lane(address + stride, lanes, 1);
  v128.store32_lane(address + 2 * stride, lanes, 2);
  v128.store32_lane(address + 3 * stride, lanes, 3);
}
