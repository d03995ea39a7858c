/** The URL of a thread's built script, or undefined where the sources run unbuilt. See tools/thread-script.ts. */
declare module '*?thread' {
  const url: string | undefined;
  export default url;
}

/** Differs whenever the code that decodes or analyses does. See tools/detector-hash.ts. */
declare module 'virtual:detector-hash' {
  const hash: string;
  export default hash;
}
