/** A value as it is quoted in an error: short, and with strings told apart from numbers. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return `'${value.length > 120 ? `${value.slice(0, 120)}…` : value}'`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return typeof value === 'object' && value ? `an object (${value.constructor?.name ?? 'Object'})` : String(value);
}

/** The error for a bad argument or setting: a RangeError for a number, a TypeError for anything else. */
export function invalid(name: string, expected: string, got: unknown): Error {
  return new (typeof got === 'number' ? RangeError : TypeError)(`${name} must be ${expected}; got ${quote(got)}`);
}
