// In a file of its own, so that it is fetched only when it is needed.
export { default as source } from '../../../workers/analyzer.ts?source';
