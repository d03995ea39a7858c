import { invalid } from './invalid.js';

/** Returns `value` if it is a finite number from `min` to `max`, both included, and throws otherwise. */
export function checkNumber(name: string, value: unknown, min = -Infinity, max = Infinity): number {
  if (typeof value === 'number' && Number.isFinite(value) && value >= min && value <= max) return value;
  const range = max < Infinity ? ` from ${min} to ${max}` : min > -Infinity ? ` of ${min} or more` : '';
  throw invalid(name, `a number${range}`, value);
}

/** Throws unless `value` is of the given type, or absent. */
export function checkOptional(name: string, value: unknown, type: 'boolean' | 'function'): void {
  if (value !== undefined && typeof value !== type) throw invalid(name, `a ${type}`, value);
}

/** Throws unless `value` is an object that is not a list. */
export function checkObject(name: string, value: unknown): void {
  if (typeof value !== 'object' || !value || Array.isArray(value)) throw invalid(name, 'an object', value);
}
