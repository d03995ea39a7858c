"""For each 10 ms, a kick, a snare and a hi-hat."""

from random import choice, gauss, randint, random, uniform

import numpy as np
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from features import BANDS, BRIGHT_COMPRESSION, CENTRES, planes
from model import Shape
from vary import NOISE, bumps

SHAPE = Shape(frames=3, channels=40, outputs=8, dilations=[1, 2, 4, 8, 16, 1, 5])
FILE, CONSTANT = "src/analysis/network/weights/hits.ts", "HIT_MODEL"
POOLS = ["hits", "recorded hits"]
BATCH = 12
STEPS = 240
# How far distil.py steps back. Without that the network doubts a plain snare that falls on a change of chord.
KEPT_SHARE = 0.5
# A stroke this much weaker than the drum's hardest may be inaudible, so it is neither asked for nor forbidden.
FAINT = 0.12
OCTAVES = [np.log2(CENTRES * hertz / 40) for hertz in (8000 / 512, 24_000 / 512)]


def frames_of(narrow, bright):
    """The network's input from the band powers of both streams: for each step, one narrow frame and two bright ones."""
    frames = [planes(narrow)[:, None], planes(bright, BRIGHT_COMPRESSION).reshape(len(narrow), 2, BANDS, 4)]
    return np.concatenate(frames, 1).reshape(-1, BANDS, 4)


def any_clip(pools, recorded_share):
    return choice(pools["recorded hits" if pools["recorded hits"] and random() < recorded_share else "hits"])


def drumless_clip(pools):
    while len((clip := any_clip(pools, 0.7))["hits"]) > 1:
        pass
    return clip


def example(pools):
    clip, first = any_clip(pools, 0.15), randint(0, 9)
    # Another clip's band buries the drums further, and makes each mix a new one.
    cover, cover_gain = drumless_clip(pools), np.float32(10 ** uniform(-1, 0.3) * (random() < 0.3))
    decibels = np.random.normal(0, 3, 9) + np.linspace(-1, 1, 9) * gauss(0, 3)
    # Files that were saved at a low rate, and small speakers.
    top, bottom = uniform(7, 8) if random() < 0.15 else 9, uniform(0.5, 2) if random() < 0.1 else -9
    grain, parts = choice([0, uniform(0.1, 0.4)]), []
    for name, octaves, rate in zip(("log_power", "bright"), OCTAVES, (1, 2)):
        gains = np.interp(octaves, np.arange(9), decibels) - 150 * np.maximum(octaves - top, 0) - 18 * np.maximum(bottom - octaves, 0)
        power = np.exp(clip[name][rate * first :][: rate * STEPS] + NOISE[randint(0, 1000) :][: rate * STEPS] * grain)
        if cover_gain:
            power += cover_gain * np.exp(cover[name][: rate * STEPS], dtype=np.float32)
        parts.append(power * (10 ** (gains / 10)).astype(np.float32))
    places, (times, drums, forces) = 2 * first + np.arange(2 * STEPS), clip["hits"].T
    clear, faint = (
        np.stack([bumps(100 * times[(drums == drum) & chosen], places, 1) for drum in range(3)], 1)
        for chosen in (forces >= FAINT, forces < FAINT)
    )
    return frames_of(*parts), clear, (faint < 0.1) | (clear > 0.1)


def losses(odds, hits, weight):
    return 2 * cross_entropy(odds[..., :6].reshape(hits.shape), hits, weight, reduction="none").mean((0, 1))


def imitation_losses(odds, taught):
    return 6 * cross_entropy(odds[..., :6], taught[..., :6].sigmoid())[None]
