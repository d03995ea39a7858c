"""The network of beatlock/live, which hears only the past. src/live/tracker/network.ts runs the same by hand.

live.py train CHECKPOINT STEPS RENDERED [RECORDED] trains on the clips that train.py uses, from CHECKPOINT if it exists.
live.py export CHECKPOINT writes the weights into the sources, and what PyTorch makes of a test signal into the tests.

The present weights took 1,250 steps on rendered clips, with the first two layers copied from the analysis network, and
then 3,500 on rendered and recorded ones at LEARNING_RATE=0.005.
"""

import base64
import json
import os
import sys
import time
from pathlib import Path
from random import choice, randint, random, seed

import numpy as np
import torch
from torch import nn
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy
from torch.nn.functional import log_softmax, pad, relu

from features import FRAME_RATE, RATE, band_power, planes
from train import FRAMES, NOISE, RECORDED_SHARE, bumps, excerpt, load, obscure, orthogonalise, recolour, warp

ROOT = Path(__file__).resolve().parents[2]
BATCH = 8
LEARNING_RATE = float(os.environ.get("LEARNING_RATE", 0.006))
FILTERS, PATCHES, CHANNELS, TAPS = 16, 15, 40, 5
DILATIONS = [1, 2, 4, 8, 16, 1, 3, 6, 12]
# A step is two frames. It answers for the beats of its own frames and of the two before.
BEATS, DOWNBEAT, PHASES, TEMPOS, OUTPUTS = slice(0, 4), 4, slice(8, 32), slice(32, 56), 56
PHASE_BINS = np.arange(24) / 24
TEMPO_BINS = np.log(np.geomspace(50, 240, 24))


class Network(nn.Module):
    def __init__(self):
        super().__init__()
        self.filters = nn.Conv2d(4, FILTERS, (1, 8), stride=(1, 4))
        self.merge = nn.Conv2d(2 * PATCHES * FILTERS, CHANNELS, 1)
        self.convolutions = nn.ModuleList(nn.Conv2d(CHANNELS, CHANNELS, (1, TAPS), dilation=(1, d)) for d in DILATIONS)
        self.mixes = nn.ModuleList(nn.Conv2d(CHANNELS, CHANNELS, 1) for _ in DILATIONS)
        self.head = nn.Conv2d(CHANNELS, OUTPUTS, 1)
        nn.init.constant_(self.head.bias, -2)
        self.to(memory_format=torch.channels_last)

    def layers(self):
        return [self.filters, self.merge, *(layer for pair in zip(self.convolutions, self.mixes) for layer in pair), self.head]

    def forward(self, features):
        """(clips, frames, bands, 4) to (clips, steps, OUTPUTS)."""
        count, frames = features.shape[:2]
        patches = relu(self.filters(features.permute(0, 3, 1, 2)), True).permute(0, 2, 3, 1)
        x = self.merge(patches.reshape(count, 1, frames // 2, -1).permute(0, 3, 1, 2))
        for dilation, convolution, mix in zip(DILATIONS, self.convolutions, self.mixes):
            x = x + mix(relu(convolution(pad(x, ((TAPS - 1) * dilation, 0))), True))
        return self.head(x)[:, :, 0].transpose(1, 2)


def spread(distance):
    weights = np.exp(-0.5 * np.minimum(np.abs(distance), 8) ** 2)
    return weights / weights.sum(1, keepdims=True)


def passage(pools):
    """Band powers, and for each frame: beat, downbeat, the downbeat's weight, and the spread of phase and of tempo."""
    if random() < 0.03:
        noise = np.exp(np.roll(NOISE, randint(0, FRAMES), 0)[:FRAMES] * (0.3 + 0.7 * random()))
        return recolour(noise), np.concatenate([np.zeros((FRAMES, 3)), np.full((FRAMES, 48), 1 / 24)], 1)
    clip, other = choice(pools[-1] if random() < RECORDED_SHARE else pools[0]), choice(pools[-1])
    times = np.unique(clip["beats"]) * FRAME_RATE
    if len(times) < 4:
        return passage(pools)
    places = warp(len(clip["log_power"]))
    power = recolour(obscure(excerpt(clip, places), excerpt(other, warp(len(other["log_power"])))))
    count = np.interp(places, times, np.arange(len(times)))
    pace = np.maximum(np.gradient(count), 1e-3)
    known = ((places > times[0]) & (places < times[-1]))[:, None]
    phase = spread(((count[:, None] - PHASE_BINS + 0.5) % 1 - 0.5) / 0.04) * known
    tempo = spread((np.log(pace * FRAME_RATE * 60)[:, None] - TEMPO_BINS) / 0.05) * known
    beats = bumps(clip["beats"], places)
    return power, np.column_stack([beats, bumps(clip["downbeats"], places) > 0.01, beats * clip["bars_known"], phase, tempo])


def example(pools):
    """Live input also starts in silence, and changes song without a pause."""
    power, targets = passage(pools)
    cut, draw = randint(50, FRAMES - 200), random()
    if draw < 0.12:
        before, targets_before = passage(pools)
        power[:cut], targets[:cut] = before[:cut] * (power.mean() / (before.mean() + 1e-12)), targets_before[:cut]
    elif draw < 0.22:
        power[: cut // 2], targets[: cut // 2] = 0, 0
    return planes(power.astype(np.float32)), targets.astype(np.float32)


def losses_of(odds, targets):
    steps = pad(targets[..., :3], (0, 0, 2, 0)).unfold(1, 4, 2)
    beat, downbeat, weight = steps.unbind(2)
    latest = targets[:, 1::2]
    return torch.stack(
        [
            cross_entropy(odds[..., BEATS], beat),
            0.5 * cross_entropy(odds[..., DOWNBEAT], downbeat[..., :2].amax(2), weight[..., :2].mean(2)),
            -0.12 * (log_softmax(odds[..., PHASES], 2) * latest[..., 3:27]).sum(2).mean(),
            -0.05 * (log_softmax(odds[..., TEMPOS], 2) * latest[..., 27:]).sum(2).mean(),
        ]
    )


def train(network, checkpoint, steps, folders):
    seed(steps)
    np.random.seed(steps)
    torch.set_flush_denormal(True)
    *hidden, head = network.layers()
    velocities = [torch.zeros_like(layer.weight) for layer in hidden]
    adam = torch.optim.Adam([head.weight, *(layer.bias for layer in network.layers())])
    clips, log = {folder: {} for folder in folders}, []
    for step in range(steps):
        if not step % 250:
            pools = [pool for folder in folders if (pool := load(folder, clips[folder]))]
        features, targets = map(torch.from_numpy, map(np.stack, zip(*(example(pools) for _ in range(BATCH)))))
        losses = losses_of(network(features), targets)
        network.zero_grad()
        losses.sum().backward()
        nn.utils.clip_grad_norm_(network.parameters(), 0.5)
        pace = LEARNING_RATE * min((step + 1) / 50, 1, 1.3 * (1 - step / steps) + 0.01)
        adam.param_groups[0]["lr"] = pace / 3
        adam.step()
        for layer, velocity in zip(hidden, velocities):
            gradient = layer.weight.grad
            ahead = gradient + 0.95 * velocity.mul_(0.95).add_(gradient)
            layer.weight.data.mul_(1 - 0.03 * pace).sub_(orthogonalise(ahead.flatten(1)).view(ahead.shape), alpha=pace)
        log.append(losses.detach().numpy())
        if len(log) == 250 or step == steps - 1:
            print(step + 1, list(map(len, pools)), np.mean(log, 0).round(4), round(time.process_time()), "s", flush=True)
            torch.save(network.state_dict(), checkpoint)
            log.clear()


@torch.no_grad()
def export(network):
    """Each eight outputs of a layer are stored as their scales, their biases, and then a byte each for every input."""
    packed = b""
    for layer in network.layers():
        scales = layer.weight.flatten(1).abs().amax(1) / 127
        levels = torch.round(layer.weight / scales[:, None, None, None])
        layer.weight.copy_(levels * scales[:, None, None, None])
        for scale, bias, rows in zip(scales.split(8), layer.bias.split(8), levels.permute(0, 2, 3, 1).flatten(1).split(8)):
            packed += torch.cat([scale, bias]).numpy().astype("<f4").tobytes() + rows.T.numpy().astype(np.int8).tobytes()
    comment = "/** The live network's weights, in base64. Written by tools/training/live.py. */"
    text = f"{comment}\nexport const WEIGHTS: string =\n  '{base64.b64encode(packed).decode()}';\n"
    (ROOT / "src/live/tracker/weights.ts").write_text(text)
    # test/node/live/network.test.ts makes the same signal.
    since = np.arange(10 * RATE) % 3900
    odds = network(torch.from_numpy(planes(band_power(np.sin(since**2 / 2500) * np.exp(-since / 700)))[None]))
    (ROOT / "test/node/live/network.json").write_text(json.dumps(odds[0, 4:245:60].double().numpy().round(3).tolist()) + "\n")


if __name__ == "__main__":
    command, path, *rest = sys.argv[1:]
    torch.manual_seed(0)
    model = Network()
    if Path(path).exists():
        model.load_state_dict(torch.load(path))
    train(model, path, int(rest[0]), rest[1:]) if command == "train" else export(model)
