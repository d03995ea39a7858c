import type { AudioSync } from 'beatlock';
import { type BpmSource, type UseBpmReturn, useBpm, useTapTempo } from 'beatlock/react';
import { useCallback, useEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { Dial } from './dial.js';
import { History } from './history.js';

function statusOf({ state, bpm, stableBpm }: UseBpmReturn): string {
  if (state === 'starting') return 'Opening the source…';
  if (state !== 'listening') return 'Not listening';
  if (stableBpm) return `Stable at ${stableBpm.toFixed(1)} BPM`;
  return bpm ? 'Settling…' : 'Listening for a pulse…';
}

function TapCheck() {
  const { tempo, tap } = useTapTempo();
  return (
    <div className="row">
      <button
        type="button"
        className="grow"
        onPointerDown={tap}
        // A click with no pointer comes from the keyboard.
        onClick={(event) => event.detail || tap(event)}
      >
        Tap along
      </button>
      <output id="tapped" className="muted">
        {tempo ? `You: ${tempo.toFixed(1)} BPM` : 'Compare by hand'}
      </output>
    </div>
  );
}

export function App({ player }: { player: AudioSync }) {
  const [source, setSource] = useState<BpmSource>(null);
  const [url, setUrl] = useState('');
  const live = useBpm(source);
  const { start, stop, state } = live;
  const active = state === 'starting' || state === 'listening';

  const choose = useCallback(
    (next: BpmSource) => {
      stop();
      // The source must be rendered before `start`, and `start` must stay inside the gesture.
      flushSync(() => setSource(next));
      if (next !== player.output) player.stop();
      start();
    },
    [player, start, stop],
  );
  useEffect(() => player.on('play', () => choose(player.output)), [player, choose]);

  return (
    <div className="columns">
      <section className="panel" aria-labelledby="tempo-title">
        <h2 id="tempo-title">Tempo</h2>
        <Dial listener={live.listener} bpm={live.bpm} />
        <p id="status" role="status" className={live.stableBpm ? 'stable' : 'muted'}>
          {statusOf(live)}
        </p>
      </section>

      <section className="panel" aria-labelledby="source-title">
        <h2 id="source-title">Listen to</h2>
        <div className="row">
          <button type="button" className="primary grow" onClick={() => choose({ type: 'microphone' })}>
            Use the microphone
          </button>
          <button
            type="button"
            disabled={!active}
            onClick={() => {
              stop();
              player.stop();
            }}
          >
            Stop
          </button>
        </div>
        <form
          className="row"
          onSubmit={(event) => {
            event.preventDefault();
            choose({ type: 'stream', url });
          }}
        >
          <input
            type="url"
            className="grow"
            aria-label="Stream URL"
            placeholder="A stream's URL"
            required
            value={url}
            onChange={(event) => setUrl(event.target.value)}
          />
          <button type="submit">Play</button>
        </form>
        <p role="alert" className="error" hidden={!live.error}>
          {live.error?.message}
        </p>
        <h2>Last minute</h2>
        <History listener={live.listener} />
        <label className="row muted">
          Confidence <meter className="grow" value={live.confidence} />
        </label>
        <TapCheck />
      </section>
    </div>
  );
}
