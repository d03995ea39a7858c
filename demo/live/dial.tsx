import type { LiveListener } from 'beatlock/live';
import { useBeat } from 'beatlock/react';
import { useEffect, useRef } from 'react';
import { reducedMotion } from '../shared/page.js';

/** The tempo, in a ring that fills once a beat. The ring is drawn outside React, so no frame renders a component. */
export function Dial({ listener, bpm }: { listener: LiveListener | null; bpm: number | null }) {
  const dial = useRef<HTMLDivElement>(null);
  const beat = useBeat(listener);

  useEffect(() => {
    const { style } = dial.current as HTMLDivElement;
    if (!listener || !bpm || reducedMotion.matches) return;
    let frame = requestAnimationFrame(function draw() {
      style.setProperty('--phase', listener.now().phase.toFixed(3));
      frame = requestAnimationFrame(draw);
    });
    return () => cancelAnimationFrame(frame);
  }, [listener, bpm]);

  return (
    <>
      <div ref={dial} className={bpm && !reducedMotion.matches ? 'dial beating' : 'dial'}>
        <span id="bpm" className="figure">
          {bpm?.toFixed(1) ?? '–'}
        </span>
        <span className="muted">BPM</span>
      </div>
      <div className="lights" aria-hidden="true">
        {[1, 2, 3, 4].map((place) => (
          <span key={place} className={bpm && beat?.beatInBar === place ? 'lit' : ''} />
        ))}
      </div>
    </>
  );
}
