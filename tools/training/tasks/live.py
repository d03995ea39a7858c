"""From the past alone: beats, downbeats, the phase, the tempo, and whether there is any music to have them."""

from random import choice, randint, random

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy
from torch.nn.functional import log_softmax, pad

from features import FRAME_RATE, planes
from model import Shape
from vary import FRAMES, TEMPO_BINS, bumps, passage, spread

SHAPE = Shape(frames=2, channels=40, outputs=56, dilations=[1, 2, 4, 8, 16, 1, 3, 6, 12], causal=True)
FILE, CONSTANT = "src/live/tracker/weights.ts", "LIVE_MODEL"
POOLS = ["music", "pulseless", "recorded", "solos"]
BATCH = 8
# The share of distil.py's examples that are recordings with no labels.
UNLABELLED_SHARE = 0.25
# A step is two frames. It answers for the beats of its own frames and of the two before.
BEATS, DOWNBEAT, MUSIC, PHASES, TEMPOS = slice(0, 4), 4, 5, slice(8, 32), slice(32, 56)
PHASE_BINS = np.arange(24) / 24


def labelled(pools, talk_share):
    """Band powers, and for each frame: beat, downbeat, the downbeat's weight, music, and the spread of phase and tempo."""
    power, beats, downbeats, bars_known = passage(pools, choice(pools["pulseless"]) if random() < talk_share else None)
    if len(beats) < 4:
        return power, np.concatenate([np.zeros((FRAMES, 4)), np.full((FRAMES, 48), 0.3 / 24)], 1)
    frames = np.arange(FRAMES)
    count = np.interp(frames, beats, np.arange(len(beats)))
    pace = np.maximum(np.gradient(count), 1e-3)
    known = ((frames > beats[0]) & (frames < beats[-1]))[:, None]
    phase = spread(((count[:, None] - PHASE_BINS + 0.5) % 1 - 0.5) / 0.04) * known
    tempo = spread((np.log(pace * FRAME_RATE * 60)[:, None] - TEMPO_BINS) / 0.05) * known
    beat = bumps(beats, frames)
    return power, np.column_stack([beat, bumps(downbeats, frames) > 0.01, beat * bars_known, np.ones(FRAMES), phase, tempo])


def example(pools):
    """Live input also starts in silence, and goes from one song to another, or to talk, without a pause."""
    cut, draw = randint(50, FRAMES - 200), random()
    power, targets = labelled(pools, 0.4 if draw < 0.22 else 0.09)
    if draw < 0.22:
        before, targets_before = labelled(pools, 0.15)
        power[:cut], targets[:cut] = before[:cut] * (power.mean() / (before.mean() + 1e-12) * 10 ** np.random.normal(0.2, 0.4)), targets_before[:cut]
    elif draw < 0.32:
        power[: cut // 2], targets[: cut // 2] = 0, 0
    return planes(power), targets


def losses(odds, targets):
    beat, downbeat, weight = pad(targets[..., :3], (0, 0, 2, 0)).unfold(1, 4, 2).unbind(2)
    latest = targets[:, 1::2]
    return torch.stack(
        [
            cross_entropy(odds[..., BEATS], beat),
            0.5 * cross_entropy(odds[..., DOWNBEAT], downbeat[..., :2].amax(2), weight[..., :2].mean(2)),
            0.2 * cross_entropy(odds[..., MUSIC], latest[..., 3]),
            -0.12 * (log_softmax(odds[..., PHASES], 2) * latest[..., 4:28]).sum(2).mean(),
            -0.05 * (log_softmax(odds[..., TEMPOS], 2) * latest[..., 28:]).sum(2).mean(),
        ]
    )


def imitation_losses(odds, taught):
    chances = taught.sigmoid()
    return torch.stack(
        [
            cross_entropy(odds[..., BEATS], chances[..., BEATS]),
            0.5 * cross_entropy(odds[..., DOWNBEAT], chances[..., DOWNBEAT], chances[..., :2].mean(2)),
            0.2 * cross_entropy(odds[..., MUSIC], chances[..., MUSIC]),
            -0.12 * (log_softmax(odds[..., PHASES], 2) * taught[..., PHASES].softmax(2)).sum(2).mean(),
            -0.05 * (log_softmax(odds[..., TEMPOS], 2) * taught[..., TEMPOS].softmax(2)).sum(2).mean(),
        ]
    )
