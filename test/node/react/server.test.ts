import { useAudioSync, useBeat, useBpm, useTapTempo } from 'beatlock/react';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { expect, test, vi } from 'vitest';

test('every hook renders on a server, without a warning', () => {
  const warn = vi.spyOn(console, 'error');
  function Page() {
    const { sync, state } = useAudioSync('song.mp3', { tempo: 'auto' }, true);
    const live = useBpm({ type: 'microphone' });
    return `${state} ${useBeat(sync)} ${live.state} ${live.bpm} ${useTapTempo().tempo}`;
  }
  expect(renderToString(createElement(Page))).toBe('empty null idle null null');
  expect(warn).not.toHaveBeenCalled();
});
