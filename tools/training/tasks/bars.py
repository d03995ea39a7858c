"""For each beat, whether it starts a bar. This network steps by beats, so it hears eleven bars each way at any tempo."""

import numpy as np
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from features import bar_planes, half_beats, loudness
from model import Shape
from vary import FRAMES, passage

SHAPE = Shape(frames=2, channels=32, outputs=8, dilations=[1, 2, 4, 1, 4, 8, 2])
FILE, CONSTANT = "src/analysis/network/weights/bars.ts", "BAR_MODEL"
POOLS = ["music", "pulseless", "recorded", "solos"]
BATCH = 16
REUSE = 8
BEATS = 96


def example(pools):
    """Several clips in a row, since one has too few beats to fill the network's reach."""
    rows, starts = [], []
    while len(starts) < BEATS:
        power, beats, downbeats, bars_known = passage(pools)
        beats = beats[(beats > 0) & (beats < FRAMES - 4)]
        if bars_known and len(beats) > 8:
            rows.append(half_beats(loudness(power), beats + np.random.normal(0, 0.4, len(beats))))
            starts += list(np.abs(beats[:-1, None] - np.append(downbeats, -9)).min(1) < 2)
    return bar_planes(np.concatenate(rows)[: 2 * BEATS]), np.array(starts[:BEATS])


def losses(odds, starts):
    # The targets stop short of certainty, as real music gives less of it than rendered music does.
    return cross_entropy(odds[..., 0], 0.01 + 0.96 * starts)[None]
