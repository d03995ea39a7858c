export { type AnalyzeFileOptions, analyzeFile, type FileAnalysis } from './analyze-file.js';
export type { ReadOptions } from './options.js';
export { readAudio } from './read-audio.js';
