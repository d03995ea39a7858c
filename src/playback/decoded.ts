// All that is needed to load and play decoded audio, as one part that is fetched on first use.
export { BufferPlayer } from './buffer-player.js';
export { loadBuffer } from './load-buffer.js';
