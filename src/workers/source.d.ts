/** A worker or worklet entry, bundled into one script by tools/worker-source.ts. */
declare module '*?source' {
  const source: string;
  export default source;
}
