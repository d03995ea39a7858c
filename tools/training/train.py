"""Trains the network: train.py CHECKPOINT STEPS CLIPS... It starts from CHECKPOINT if that exists."""

import os
import sys
import time
from pathlib import Path
from random import choice, gauss, randint, random, seed, uniform

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from features import BANDS, FRAME_RATE, planes
from model import Network

FRAMES = 800
BATCH = 8
LEARNING_RATE = float(os.environ.get("LEARNING_RATE", 0.006))
# Frames. A beat is a bump this wide, so that its peak can be placed between frames.
BEAT_WIDTH = 1.1
# The centre of each band, in bins.
CENTRES = np.concatenate([np.arange(2, 18), np.geomspace(18, 218, BANDS - 15)[:-1]])


def load(folders, clips):
    """Adds the clips that have appeared since the last call, so training can start while they are being rendered."""
    for path in (path for folder in folders for path in sorted(Path(folder).glob("*.npz"))):
        if path not in clips and path.stat().st_mtime < time.time() - 5:
            with np.load(path) as clip:
                clips[path] = dict(clip)


def interpolation(places, size):
    """The matrix that reads a row of `size` values at fractional places."""
    return np.maximum(0, 1 - np.abs(np.clip(places, 0, size - 1) - np.arange(size)[:, None])).astype(np.float32)


def example(clips):
    """A clip at another speed, pitch and equalisation: its planes, its beats, and the downbeats among them."""
    clip = choice(clips)
    source = clip["log_power"]
    speed = min(np.exp(gauss(0, 0.05)), (len(source) - 2) / FRAMES)
    start = uniform(0, len(source) - 2 - speed * FRAMES)
    places = start + speed * np.arange(FRAMES)
    first, whole = int(start), places.astype(int)
    power, part = np.exp(source[first : whole[-1] + 2].astype(np.float32)), (places - whole).astype(np.float32)[:, None]
    power = power[whole - first] * (1 - part) + power[whole - first + 1] * part
    decibels = np.interp(np.arange(BANDS), np.linspace(0, BANDS, 9), np.random.normal(0, 4, 9) + np.linspace(-1, 1, 9) * gauss(0, 5))
    if random() < 0.15:
        decibels -= np.maximum(0, 1 - np.arange(BANDS) / randint(4, 24)) * 40
    if random() < 0.1:
        decibels -= np.maximum(0, np.arange(BANDS) - randint(25, 55)) * 1.5
    shifted = np.interp(CENTRES * np.exp(uniform(-0.2, 0.2)), CENTRES, np.arange(BANDS))
    power = power @ (interpolation(np.round(shifted), BANDS) * 10 ** (decibels / 10).astype(np.float32))
    if random() < 0.3:
        # Stands for the fine grain that a codec, or a real instrument, gives to a sound that is sampled here.
        power *= np.exp(NOISE[randint(0, FRAMES) :][:FRAMES] * uniform(0.1, 0.5))

    def bumps(times):
        frames = (np.asarray(times) * FRAME_RATE - start) / speed
        frames = frames[(frames > -5) & (frames < FRAMES + 5)]
        distance = np.abs(np.arange(FRAMES)[:, None] - np.append(frames, -99)).min(1)
        return np.exp(-0.5 * np.minimum(distance / BEAT_WIDTH, 8) ** 2).astype(np.float32)

    beats = bumps(clip["beats"])
    return planes(power), beats, (bumps(clip["downbeats"]) > 0.01).astype(np.float32), beats * clip["bars_known"]


NOISE = np.random.default_rng(0).standard_normal((2 * FRAMES, BANDS)).astype(np.float32)


def orthogonalise(matrix):
    """Five Newton-Schulz steps, as in Keller Jordan's Muon, which needs fewer batches than Adam does."""
    x = matrix / (matrix.norm() + 1e-12)
    for _ in range(5):
        gram = x @ x.T
        x = 3.4445 * x + (-4.775 * gram + 2.0315 * gram @ gram) @ x
    return x


def main(checkpoint, steps, folders):
    seed(steps)
    np.random.seed(steps)
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    network, clips, losses = Network(), {}, []
    if checkpoint.exists():
        network.load_state_dict(torch.load(checkpoint))
    momenta = {layer.weight: torch.zeros_like(layer.weight) for layer in network.layers()[:-1]}
    adam = torch.optim.Adam([p for p in network.parameters() if p not in momenta])
    for step in range(steps):
        if step % 250 == 0:
            load(folders, clips)
            pool = list(clips.values())
        x, beats, downbeats, weight = (torch.from_numpy(np.stack(part)) for part in zip(*(example(pool) for _ in range(BATCH))))
        odds = network(x)
        loss = torch.stack([cross_entropy(odds[..., 0], beats), 0.7 * cross_entropy(odds[..., 1], downbeats, weight)])
        network.zero_grad(True)
        loss.sum().backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 0.5)
        rate = LEARNING_RATE * min((step + 1) / 50, 1, 1.3 * (1 - step / steps) + 0.01)
        adam.param_groups[0]["lr"] = rate / 3
        adam.step()
        with torch.no_grad():
            for weights, momentum in momenta.items():
                momentum.mul_(0.95).add_(weights.grad)
                update = orthogonalise((weights.grad + 0.95 * momentum).reshape(len(weights), -1))
                weights.mul_(1 - 0.03 * rate).sub_(update.view(weights.shape), alpha=rate)
        losses.append(loss.detach().numpy())
        if step % 250 == 249 or step == steps - 1:
            print(step + 1, len(pool), np.mean(losses[-250:], 0).round(4), round(time.process_time()), "s", flush=True)
            torch.save(network.state_dict(), checkpoint)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])
