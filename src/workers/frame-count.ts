/**
 * The frame at which a worklet's next block starts. Chromium leaves `currentFrame` where it was whenever the page holds
 * the lock of the audio graph, as it does to connect a node, so blocks are counted as well. It does not allocate.
 */
export class FrameCount {
  /** [0] is the frame. A field would allocate once the count is large. */
  readonly next = new Float64Array(1);

  /** Takes in `currentFrame`, which is ahead of the count if blocks were skipped. */
  catchUp(currentFrame: number): void {
    if (currentFrame > this.next[0]) this.next[0] = currentFrame;
  }

  /** Call it after each block. */
  advance(frames: number): void {
    this.next[0] += frames;
  }
}
