"""For each frame, a beat and whether it is a downbeat; for a whole passage, its tempo."""

from random import choice, random

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy
from torch.nn.functional import log_softmax

from features import FRAME_RATE, planes
from model import Shape
from vary import FRAMES, TEMPO_BINS, bumps, passage, spread

SHAPE = Shape(frames=2, channels=40, outputs=32, dilations=[1, 2, 4, 8, 16, 32, 1, 3, 6, 12, 2])
FILE, CONSTANT = "src/analysis/network/weights/beats.ts", "BEAT_MODEL"
POOLS = ["music", "pulseless", "recorded", "solos"]
BATCH = 8
# The share of distil.py's examples that are recordings with no labels.
UNLABELLED_SHARE = 0.5


def example(pools):
    power, beats, downbeats, bars_known = passage(pools, choice(pools["pulseless"]) if random() < 0.03 else None)
    frames, within = np.arange(FRAMES), beats[(beats > 0) & (beats < FRAMES)]
    tempo = np.zeros(len(TEMPO_BINS))
    if len(within) > 4:
        tempo = spread((np.log(60 * FRAME_RATE / np.diff(within).mean()) - TEMPO_BINS) / 0.05)
    beat = bumps(beats, frames)
    return planes(power), beat, bumps(downbeats, frames) > 0.01, beat * bars_known, tempo


def losses(odds, beat, downbeat, weight, tempo):
    frames = odds[..., :4].reshape(len(odds), -1, 2)
    return torch.stack(
        [
            cross_entropy(frames[..., 0], beat),
            0.7 * cross_entropy(frames[..., 1], downbeat, weight),
            -0.015 * (log_softmax(odds[..., 8:].mean(1), 1) * tempo).sum(1).mean(),
        ]
    )


def imitation_losses(odds, taught):
    frames = odds[..., :4].reshape(len(odds), -1, 2)
    beat, downbeat = taught[..., :4].reshape(frames.shape).sigmoid().unbind(2)
    return torch.stack(
        [
            cross_entropy(frames[..., 0], beat),
            0.7 * cross_entropy(frames[..., 1], downbeat, beat),
            -0.03 * (log_softmax(odds[..., 8:], 2) * taught[..., 8:].softmax(2)).sum(2).mean(),
        ]
    )
