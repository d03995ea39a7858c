// AssemblyScript. What the kernels know of the workspace.

export const BANDS = 64;

/** The address in bytes of the float at this index. */
export function at(index: i32): usize {
  return (index as usize) << 2;
}
