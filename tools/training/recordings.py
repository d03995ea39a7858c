"""Cuts training clips from recordings that label.js has labelled: recordings.py LABELS CLIPS.

The labels are the last network's own, but they are drawn from a whole song and one straight grid, so they are right in
the passages where the network alone is wrong. They teach it the sound of real mixes, which rendering cannot.
"""

import json
import sys
from pathlib import Path

import numpy as np

from features import RATE
from render import SECONDS, save_clip


def has_one_level(analysis):
    """False where half or double the tempo would do nearly as well."""
    strengths = np.array(analysis["strengths"])
    weaker, stronger = sorted([strengths[::2].mean(), strengths[1::2].mean()])
    doubled = [c["score"] for c in analysis["candidates"] if abs(c["tempo"] / analysis["tempo"] - 2) < 0.01]
    return weaker > 0.6 * stronger and max(doubled, default=0) < 0.7


def main(labels, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for path in sorted(labels.glob("*.json")):
        analysis = json.loads(path.read_text())
        if not analysis["tempo"] or not has_one_level(analysis):
            continue
        audio = np.fromfile(path.with_suffix(".pcm"), np.float32)
        beats, downbeats = np.array(analysis["beats"]) / 1000, np.array(analysis["downbeats"]) / 1000
        strengths = np.array(analysis["strengths"])
        regular = analysis["steady"] and len(analysis["grid"]["changes"]) == 1
        for start in range(0, int(min(beats[-1], len(audio) / RATE)) - SECONDS, SECONDS):
            within = (beats >= start) & (beats < start + SECONDS)
            if within.sum() < 16:
                continue
            gaps = np.diff(beats[within])
            trusted = (
                strengths.mean() > 0.4
                if analysis["steady"]
                else strengths[within].mean() > 0.5 and gaps.max() < 1.2 * gaps.min()
            )
            if trusted:
                sound = audio[start * RATE : (start + SECONDS) * RATE]
                save_clip(
                    folder / f"{path.stem}-{start}",
                    sound / (sound.std() + 1e-9),
                    beats - start,
                    downbeats - start if regular else None,
                )


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
