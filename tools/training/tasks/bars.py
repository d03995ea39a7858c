"""For each beat, whether it starts a bar. This network steps by beats, so it hears seven bars each way at any tempo."""

from random import choice

import numpy as np
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from features import BANDS, bar_planes, half_beats, loudness
from model import Shape
from vary import FRAMES, passage

SHAPE = Shape(frames=3, channels=32, outputs=8, dilations=[1, 2, 4, 1, 4, 2])
FILE, CONSTANT = "src/analysis/network/weights/bars.ts", "BAR_MODEL"
POOLS = ["music", "pulseless", "recorded", "solos"]
BATCH = 24
REUSE = 12
# This network soon learns the habits of rendered music. Dropping channels makes it weigh many clues instead of a few.
DROPOUT = 0.15
BEATS = 96


def example(pools):
    """Several clips in a row, since one has too few beats to fill the network's reach."""
    rows, starts = [], []
    while len(starts) < BEATS:
        power, beats, downbeats, bars_known = passage(pools)
        beats = beats[(beats > 0) & (beats < FRAMES - 4)]
        if bars_known and len(beats) > 8:
            rows.append(bar_planes(half_beats(loudness(power), beats + np.random.normal(0, 0.4, len(beats)))))
            starts += list(np.abs(beats[:-1, None] - np.append(downbeats, -9)).min(1) < 2)
    # It must also manage with the resemblances alone, which differ least between rendered and real music, or without them.
    heard = np.float32(choice([[1, 1, 1]] * 3 + [[0, 0, 1]] * 2 + [[1, 1, 0]]))[:, None, None]
    return (np.concatenate(rows)[:BEATS] * heard).reshape(-1, BANDS, 4), np.array(starts[:BEATS])


def losses(odds, starts):
    # The targets stop short of certainty, as real music gives less of it than rendered music does.
    return cross_entropy(odds[..., 0], 0.01 + 0.96 * starts)[None]


def imitation_losses(odds, taught):
    return cross_entropy(odds[..., 0], taught[..., 0].sigmoid())[None]
