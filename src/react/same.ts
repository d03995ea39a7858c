const isPlain = (value: unknown): value is Record<string, unknown> =>
  Array.isArray(value) || (!!value && Object.getPrototypeOf(value) === Object.prototype);

/** The part of a value that is compared. A callback counts as absent, and a grid or a URL as its JSON. */
function dataOf(value: unknown): unknown {
  if (typeof value === 'function') return undefined;
  return (value as { toJSON?(): unknown } | null | undefined)?.toJSON?.() ?? value;
}

/** Whether two renders gave the same data, though in new objects and with new callbacks. */
export function sameData(first: unknown, second: unknown): boolean {
  if (Object.is(first, second)) return true;
  const [a, b] = [dataOf(first), dataOf(second)];
  if (!isPlain(a) || !isPlain(b)) return Object.is(a, b);
  return Object.keys({ ...a, ...b }).every((key) => sameData(a[key], b[key]));
}

/** What `useRef` gives for an `<audio>` or a `<video>`. */
export interface MediaRef {
  readonly current: HTMLMediaElement | null;
}

/** The element of a ref, undefined while it has none, and any other source as it is. */
export function unref<Source>(source: Source | MediaRef): Source | HTMLMediaElement | undefined {
  if (!isPlain(source) || !('current' in source)) return source as Source;
  return (source.current as HTMLMediaElement | null) ?? undefined;
}
