/** Signalsmith Stretch as WebAssembly, in base 64. See tools/stretch-wasm.ts. */
declare module 'virtual:stretch-wasm' {
  const base64: string;
  export default base64;
}
