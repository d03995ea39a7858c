import type { LiveBeat, LiveListener } from 'beatlock/live';
import { useBeat } from 'beatlock/react';
import { useState } from 'react';

const SPAN_MS = 60_000;
const TEMPO_LINES = [60, 90, 120, 180];

/** As a percentage from the top, in equal steps for equal ratios. */
const heightOf = (tempo: number): string => `${(100 * Math.log(230 / tempo)) / Math.log(230 / 50)}%`;

/** A dot for each recent beat, at its tempo and as bright as its confidence. */
export function History({ listener }: { listener: LiveListener | null }) {
  const [kept, setKept] = useState<{ of: LiveListener | null; beats: LiveBeat[] }>({ of: null, beats: [] });
  const beats = kept.of === listener ? kept.beats : [];
  useBeat(listener, (beat) => {
    setKept({ of: listener, beats: [...beats.filter(({ position }) => beat.position - position < SPAN_MS), beat] });
  });
  const start = Math.max(0, (beats.at(-1)?.position ?? 0) - SPAN_MS);

  return (
    <svg className="history" role="img" aria-label="The tempo of each beat in the last minute">
      {TEMPO_LINES.map((tempo) => (
        <g key={tempo}>
          <text x="0" y={heightOf(tempo)} dy="4">
            {tempo}
          </text>
          <line x1="30" x2="100%" y1={heightOf(tempo)} y2={heightOf(tempo)} />
        </g>
      ))}
      {beats.map(({ beat, position, tempo, confidence }) => (
        <circle
          key={beat}
          cx={`${11 + (88 * (position - start)) / SPAN_MS}%`}
          cy={heightOf(tempo)}
          r="2.5"
          opacity={0.3 + 0.7 * confidence}
        />
      ))}
    </svg>
  );
}
