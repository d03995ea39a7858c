/** The WebAssembly build of libvorbis, in base 64. See tools/vorbis-wasm.ts. */
declare module 'virtual:vorbis-wasm' {
  const base64: string;
  export default base64;
}
