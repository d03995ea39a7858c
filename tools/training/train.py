"""Trains the network: train.py CHECKPOINT STEPS RENDERED [RECORDED]. It starts from CHECKPOINT if that exists."""

import os
import sys
import time
from collections import deque
from pathlib import Path
from random import choice, choices, gauss, randint, random, seed, uniform

import numpy as np
import torch
from scipy import signal
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from features import BANDS, FRAME_RATE, planes
from instruments import wander
from model import Network

FRAMES = 800
BATCH = 8
RECORDED_SHARE = 0.27
LEARNING_RATE = float(os.environ.get("LEARNING_RATE", 0.006))
# Frames. A beat is a bump this wide, so that its peak can be placed between frames.
BEAT_WIDTH = 1.1
# The centre of each band, in bins.
CENTRES = np.concatenate([np.arange(2, 18), np.geomspace(18, 218, BANDS - 15)[:-1]])


def load(folder, clips):
    """Adds the clips that have appeared since the last call, so training can start while they are being rendered."""
    for path in sorted(Path(folder).glob("*.npz")):
        if path not in clips and path.stat().st_mtime < time.time() - 5:
            with np.load(path) as clip:
                clips[path] = dict(clip)
    return list(clips.values())


def interpolation(places, size):
    """The matrix that reads a row of `size` values at fractional places."""
    return np.maximum(0, 1 - np.abs(np.clip(places, 0, size - 1) - np.arange(size)[:, None])).astype(np.float32)


def excerpt(clip, places):
    """The band powers at fractional frames."""
    first, whole = int(places[0]), places.astype(int)
    power = np.exp(clip["log_power"][first : whole[-1] + 2].astype(np.float32))
    part = (places - whole).astype(np.float32)[:, None]
    return power[whole - first] * (1 - part) + power[whole - first + 1] * part


def warp(length):
    """Where in a clip each frame is read from: at another speed, and sometimes an unsteady one."""
    speeds = np.exp(
        gauss(0, 0.06) + choice([0, 0, 0.015, 0.04]) * wander(FRAMES, 100) + choice([0, 0.05]) * wander(FRAMES, 8)
    )
    places = np.cumsum(speeds) * min(1, (length - 3) / speeds.sum())
    return places + uniform(0, length - 2.5 - places[-1])


def recolour(power):
    """Another pitch and equalisation, sometimes with part of the spectrum missing."""
    bands = np.arange(BANDS)
    decibels = np.interp(
        bands, np.linspace(0, BANDS, 9), np.random.normal(0, 5, 9) + np.linspace(-1, 1, 9) * gauss(0, 5)
    )
    if random() < 0.2:
        decibels -= np.maximum(0, 1 - bands / randint(4, 24)) * 50
    if random() < 0.1:
        decibels -= np.maximum(0, bands - randint(25, 55)) * 1.5
    if random() < 0.25:
        decibels -= 30 * (np.abs(bands - randint(0, BANDS)) < randint(2, 9))
    shifted = np.round(np.interp(CENTRES * np.exp(uniform(-0.2, 0.2)), CENTRES, bands)).astype(int)
    return power[:, shifted] * 10 ** (decibels / 10).astype(np.float32)


def obscure(power, other):
    """Rendered music is too clean. This adds other music under it, a room, a grain and a player's uneven force."""
    if random() < 0.4:
        power = power + other * (power.mean(0) / (other.mean(0) + 1e-9)) ** 0.5 * np.sqrt(
            power.mean() / (other.mean() + 1e-9)
        ) * 10 ** uniform(-1.5, -0.3)
    if random() < 0.25:
        pole = uniform(0.6, 0.95)
        power = power + uniform(0.2, 1.5) * signal.lfilter(
            np.float32([0, 1 - pole]), np.float32([1, -pole]), power, axis=0
        )
    if random() < 0.4:
        power = power * np.exp(NOISE[randint(0, FRAMES) :][:FRAMES] * uniform(0.1, 0.6))
    if random() < 0.5:
        force = np.stack([wander(FRAMES, uniform(8, 40)) for _ in range(5)], 1).astype(np.float32)
        power = power * np.exp(force @ interpolation(np.linspace(0, 4, BANDS), 5) * uniform(0.3, 1))
    return power


def bumps(times, places):
    distance = np.abs(places[:, None] - np.append(times[(times > -1) & (times < 21)] * FRAME_RATE, -99)).min(1)
    return np.exp(-0.5 * np.minimum(distance / BEAT_WIDTH, 8) ** 2).astype(np.float32)


def example(pools):
    """A varied clip: its planes, its beats, the downbeats among them, and the weight of those."""
    pool = pools[-1] if random() < RECORDED_SHARE else pools[0]
    clip, other = choice(pool), choice(pools[-1])
    places = warp(len(clip["log_power"]))
    power = recolour(obscure(excerpt(clip, places), excerpt(other, warp(len(other["log_power"])))))
    beats = bumps(clip["beats"], places)
    return (
        planes(power),
        beats,
        (bumps(clip["downbeats"], places) > 0.01).astype(np.float32),
        beats * clip["bars_known"],
    )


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
    network, clips, losses, recent = Network(), {}, [], deque(maxlen=400)
    if checkpoint.exists():
        network.load_state_dict(torch.load(checkpoint))
    momenta = {layer.weight: torch.zeros_like(layer.weight) for layer in network.layers()[:-1]}
    adam = torch.optim.Adam([p for p in network.parameters() if p not in momenta])
    for step in range(steps):
        if step % 250 == 0:
            pools = [load(folder, clips.setdefault(folder, {})) for folder in folders]
        # Making an example costs as much as learning from it, so each is used about twice.
        recent.extend(example(pools) for _ in range(BATCH // 2))
        x, beats, downbeats, weight = (torch.from_numpy(np.stack(part)) for part in zip(*choices(recent, k=BATCH)))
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
            print(
                step + 1,
                [len(pool) for pool in pools],
                np.mean(losses[-250:], 0).round(4),
                round(time.process_time()),
                "s",
                flush=True,
            )
            torch.save(network.state_dict(), checkpoint)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])
