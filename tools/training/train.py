"""Trains a network and writes it into the sources: train.py TASK STEPS RATE WORK_FOLDER [--fresh].

TASK is a file in tasks/. It goes on from the weights that are in the sources, unless there are none or --fresh is given.
"""

import importlib
import json
import sys
import time
from collections import defaultdict, deque
from contextlib import nullcontext
from pathlib import Path
from random import choices, seed

import numpy as np
import torch

from model import ROOT, Network, grow, read_weights, rounded, write_weights

PATTERNS = {
    "music": "rendered/beats/*.npz",
    "pulseless": "rendered/beats/*-pulseless.npz",
    "recorded": "recorded/*.npz",
    "recorded hits": "recorded/hits/*.npz",
    "solos": "rendered/solos/*.npz",
    "hits": "rendered/hits/*.npz",
}
# This share of the steps, at the end, is taken with the weights rounded as they will be written.
ROUNDED_SHARE = 0.1
# Where the processor has 16-bit floats, they train three times as fast.
HALF = "avx512_bf16" in Path("/proc/cpuinfo").read_text()


def is_fast(beats):
    return len(beats) > 8 and 60 / np.median(np.diff(beats)) > 150


def load(work, pool):
    paths = [path for path in sorted(work.glob(PATTERNS[pool])) if pool != "music" or "pulseless" not in path.name]
    clips = [dict(np.load(path)) for path in paths]
    # Slow songs outnumber fast ones, which would teach the networks to count fast music at half its tempo.
    return clips + [clip for clip in clips if pool in ("music", "recorded") and is_fast(clip["beats"])]


def orthogonalise(matrices):
    """Five Newton-Schulz steps, as in Keller Jordan's Muon, which needs fewer batches than Adam does."""
    x = matrices / (matrices.norm(dim=(1, 2), keepdim=True) + 1e-12)
    for _ in range(5):
        gram = x @ x.mT
        x = 3.4445 * x + (-4.775 * gram + 2.0315 * gram @ gram) @ x
    return x


class Optimiser:
    """Muon for the hidden layers, those of one shape together, and Adam for the rest."""

    def __init__(self, network):
        *hidden, head = network.layers()
        self.groups, self.momenta = defaultdict(list), defaultdict(float)
        for layer in hidden:
            self.groups[layer.weight.shape].append(layer.weight)
        self.adam = torch.optim.Adam([head.weight, *(layer.bias for layer in network.layers())])

    @torch.no_grad()
    def step(self, rate):
        self.adam.param_groups[0]["lr"] = rate / 3
        self.adam.step()
        for shape, group in self.groups.items():
            gradients = torch.stack([weights.grad.flatten(1) for weights in group])
            self.momenta[shape] = 0.95 * self.momenta[shape] + gradients
            for weights, update in zip(group, orthogonalise(gradients + 0.95 * self.momenta[shape])):
                weights.mul_(1 - 0.03 * rate).sub_(update.view(shape), alpha=rate)


def tensors(example):
    planes, *targets = (torch.from_numpy(np.asarray(part, np.float32)) for part in example)
    return planes.bfloat16() if HALF else planes, *targets


def train(network, task, pools, steps, rate):
    optimiser, recent, log = Optimiser(network), deque(maxlen=3000), []
    parameters = list(network.parameters())
    for step in range(steps):
        # Making an example costs as much as learning from it, so each is used more than once.
        recent.extend(tensors(task.example(pools)) for _ in range(task.BATCH // getattr(task, "REUSE", 4) if step else 500))
        planes, *targets = map(torch.stack, zip(*choices(recent, k=task.BATCH)))
        with rounded(network) if step > (1 - ROUNDED_SHARE) * steps else nullcontext():
            with torch.autocast("cpu", enabled=HALF):
                odds = network(planes, getattr(task, "DROPOUT", 0))
            losses = task.losses(odds, *targets)
            for parameter in parameters:
                parameter.grad = None
            losses.sum().backward()
        torch.nn.utils.clip_grad_norm_(parameters, 0.5, error_if_nonfinite=True)
        optimiser.step(rate * min((step + 1) / 50, 1, 1.3 * (1 - step / steps) + 0.01))
        log.append(losses.detach().numpy())
        if len(log) == 500 or step == steps - 1:
            print(step + 1, np.mean(log, 0).round(4), round(time.process_time()), "s", flush=True)
            log.clear()


@torch.no_grad()
def export(network, name, task):
    """Also writes what PyTorch makes of a test pattern, which test/node/analysis/network.test.ts makes too."""
    write_weights(network, ROOT / task.FILE, task.CONSTANT)
    pattern = np.sin(np.arange(150 * network.shape.frames * 256) ** 2 % 1009) ** 8
    odds = network(torch.from_numpy(pattern.astype(np.float32).reshape(1, -1, 64, 4)))[0, [0, 75, 149]]
    (ROOT / f"test/node/analysis/trained/{name}.json").write_text(json.dumps(odds.double().numpy().round(3).tolist()) + "\n")


def set_up(steps):
    """Stages have different lengths, so seeding by the length gives each its own examples."""
    seed(steps)
    np.random.seed(int(steps))
    torch.manual_seed(0)
    torch.set_flush_denormal(True)


def main(name, steps, rate, work, *flags):
    set_up(steps)
    task = importlib.import_module(f"tasks.{name}")
    fresh = "--fresh" in flags or not (ROOT / task.FILE).exists()
    network = Network(task.SHAPE) if fresh else read_weights(ROOT / task.FILE)
    if network.shape != task.SHAPE:
        network = grow(network, task.SHAPE)
    train(network, task, {pool: load(Path(work), pool) for pool in task.POOLS}, int(steps), float(rate))
    export(network, name, task)


if __name__ == "__main__":
    main(*sys.argv[1:])
