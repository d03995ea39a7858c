// The types of what the plugin makes. A project gets them from `"types": ["beatlock/vite"]` in its tsconfig.json.

declare module '*?beats' {
  const song: import('./index.js').AnalyzedSong;
  export const src: string;
  export const analysis: typeof song.analysis;
  export default song;
}

// A pattern has one star, so any options come first: './song.mp3?minTempo=140&beats'.
declare module '*&beats' {
  export * from '*?beats';
  export { default } from '*?beats';
}
