"""Cuts training clips from recordings that label.js has labelled: recordings.py LABELS CLIPS.

The labels are the last network's own, but they are drawn from a whole song and one straight grid, so they are right in
the passages where the network alone is wrong. They teach it the sound of real mixes, which rendering cannot.
"""

import json
import sys
from pathlib import Path

import numpy as np
import torch
from scipy.ndimage import maximum_filter1d

from features import BRIGHT_HOP, FULL_RATE, RATE
from instruments import unit
from model import ROOT, read_weights
from render import HIT_SECONDS, SECONDS, log_power, narrow, save_clip
from tasks import hits

# A stroke is asked for if the network is surer of it than the first chance, and forbidden only below the second.
SURE, POSSIBLE = 0.5, 0.08


def has_one_level(analysis):
    """False where half or double the tempo would do nearly as well."""
    strengths = np.array(analysis["strengths"])
    weaker, stronger = sorted([strengths[::2].mean(), strengths[1::2].mean()])
    doubled = [c["score"] for c in analysis["candidates"] if abs(c["tempo"] / analysis["tempo"] - 2) < 0.01]
    return weaker > 0.6 * stronger and max(doubled, default=0) < 0.7


@torch.no_grad()
def save_hits(network, path, audio):
    """A few seconds of every twenty, with the strokes that the network hears. Training then buries them further."""
    length = HIT_SECONDS * FULL_RATE
    for start in range(length, len(audio) - 2 * length, 4 * length):
        # The network also hears what comes before and after, so that it is as sure at the ends as in the middle.
        sound = unit(audio[start - FULL_RATE : start + length + FULL_RATE])
        powers = log_power(narrow(sound)), log_power(sound, BRIGHT_HOP)
        frames = torch.from_numpy(hits.frames_of(*(np.exp(power, dtype=np.float32) for power in powers)))
        chances = network(frames[None].float())[0, :, :6].reshape(-1, 3).sigmoid().numpy()[100:-100]
        at, drums = np.nonzero((chances == maximum_filter1d(chances, 7, 0)) & (chances > POSSIBLE))
        strokes = np.stack([at / 100, drums, chances[at, drums] > SURE], 1)
        np.savez(f"{path}-{start // FULL_RATE}", log_power=powers[0][50:-50], bright=powers[1][100:-100], hits=strokes)


def main(labels, folder):
    (folder / "hits").mkdir(parents=True, exist_ok=True)
    network = read_weights(ROOT / hits.FILE)
    for path in sorted(labels.glob("*.json")):
        analysis = json.loads(path.read_text())
        audio = np.fromfile(path.with_suffix(".pcm"), np.float32)
        save_hits(network, folder / "hits" / path.stem, audio)
        if not analysis["tempo"] or not has_one_level(analysis):
            continue
        audio = narrow(audio)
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
