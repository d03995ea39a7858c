import { expect, onTestFinished, test, vi } from 'vitest';
import { clickBuffer, runningContext, sleep, watched } from '../support/browser.js';

// A browser sets a context's state in one task and raises statechange in a later one, so a timer can come between them.
test('a context that has begun to run is not called blocked, though its statechange is still to come', async () => {
  const context = await runningContext();
  const { sync, events } = watched(clickBuffer(60_000, 500));
  await sync.ready;
  // By then the context's own statechange has been raised.
  await expect.poll(() => context.currentTime).toBeGreaterThan(0.5);
  const state = vi.spyOn(context, 'state', 'get').mockReturnValue('suspended');
  onTestFinished(() => state.mockRestore());
  sync.play();
  state.mockRestore();
  // Timers ring in order, so the library's wait of at most a second is over first.
  await sleep(1100);
  context.dispatchEvent(new Event('statechange'));
  await expect.poll(() => events).toContain('play');
  expect(events).toEqual(['ready', 'play']);
});
