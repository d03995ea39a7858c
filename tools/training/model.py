"""The one kind of network, and its file of weights. src/analysis/network reads and runs the same by hand."""

import base64
import json
import re
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import torch
from torch import nn
from torch.nn.functional import pad, relu

ROOT = Path(__file__).resolve().parents[2]
PATCH_BANDS, PATCH_STEP, PATCHES, FILTERS, TAPS = 8, 4, 15, 16, 5
# A weight is written as the character this far at most from "S", which spans "(" to "~" and so leaves out the quotes.
ZERO_CODE, HIGHEST_LEVEL = ord("S"), 43


@dataclass
class Shape:
    """See `Model` in src/analysis/network/model.ts."""

    frames: int
    channels: int
    outputs: int
    dilations: list
    causal: bool = False


def thinned(x, share):
    return x * ((torch.rand(*x.shape[:2], 1, 1) > share) / (1 - share)).to(x.dtype) if share else x


class Network(nn.Module):
    def __init__(self, shape):
        super().__init__()
        self.shape, channels = shape, shape.channels
        self.filters = nn.Conv2d(4, FILTERS, (1, PATCH_BANDS), stride=(1, PATCH_STEP))
        self.merge = nn.Conv2d(shape.frames * PATCHES * FILTERS, channels, 1)
        self.convolutions = nn.ModuleList(
            nn.Conv2d(channels, channels, (1, TAPS), dilation=(1, d), padding=(0, 0 if shape.causal else d * (TAPS // 2)))
            for d in shape.dilations
        )
        self.mixes = nn.ModuleList(nn.Conv2d(channels, channels, 1) for _ in shape.dilations)
        self.head = nn.Conv2d(channels, shape.outputs, 1)
        nn.init.constant_(self.head.bias, -2)
        # Two-dimensional convolutions with the channels last are the fastest form on a CPU.
        self.to(memory_format=torch.channels_last)

    def layers(self):
        """In the order in which they run."""
        return [self.filters, self.merge, *(layer for pair in zip(self.convolutions, self.mixes) for layer in pair), self.head]

    def forward(self, planes, dropout=0):
        """(clips, frames, bands, 4) to (clips, steps, outputs). `dropout` is the share of channels that each clip loses."""
        clips, steps = len(planes), planes.shape[1] // self.shape.frames
        patches = relu(self.filters(planes.permute(0, 3, 1, 2)), True)
        x = self.merge(thinned(patches.permute(0, 2, 3, 1).reshape(clips, 1, steps, -1).permute(0, 3, 1, 2), dropout))
        for dilation, convolution, mix in zip(self.shape.dilations, self.convolutions, self.mixes):
            hidden = relu(convolution(pad(x, ((TAPS - 1) * dilation, 0)) if self.shape.causal else x), True)
            x = x + mix(thinned(hidden, dropout))
        return self.head(x)[:, :, 0].transpose(1, 2).float()


def to_levels(weights):
    """Whole numbers, and for each output the scale that turns them back into its weights."""
    scales = weights.abs().amax((1, 2, 3), keepdim=True) / HIGHEST_LEVEL + 1e-12
    return (weights / scales).round(), scales


@contextmanager
def rounded(network):
    """Within this the network has the weights that would be written, so that training can make up for the rounding."""
    exact = [layer.weight.data for layer in network.layers()]
    for layer in network.layers():
        layer.weight.data = torch.mul(*to_levels(layer.weight.data))
    yield
    for layer, weights in zip(network.layers(), exact):
        layer.weight.data = weights


@torch.no_grad()
def write_weights(network, path, name):
    """Rounds the network to one character a weight, in place, and writes it as a TypeScript constant."""
    floats, digits = b"", b""
    for layer in network.layers():
        levels, scales = to_levels(layer.weight)
        layer.weight.copy_(levels * scales)
        floats += torch.stack([scales.flatten(), layer.bias], 1).numpy().astype("<f4").tobytes()
        digits += (levels.permute(0, 2, 3, 1).flatten() + ZERO_CODE).numpy().astype(np.uint8).tobytes()
    fields = "".join(f"  {key}: {json.dumps(value)},\n" for key, value in asdict(network.shape).items())
    texts = {"scales": base64.b64encode(floats).decode(), "weights": digits.decode().replace("\\", "\\\\")}
    fields += "".join(f"  {key}:\n    '{text}',\n" for key, text in texts.items())
    source = "../model.js" if "analysis" in path.parts else "../../analysis/network/model.js"
    path.write_text(
        f"import type {{ Model }} from '{source}';\n\n/** Written by tools/training/train.py. */\n"
        f"export const {name}: Model = {{\n{fields}}};\n"
    )


@torch.no_grad()
def read_weights(path):
    text = path.read_text()
    network = Network(Shape(**{key: json.loads(value) for key, value in re.findall(r"^  (\w+): (.+),$", text, re.M)}))
    texts = dict(re.findall(r"(scales|weights):\s*'(.*)'", text))
    floats = torch.tensor(np.frombuffer(base64.b64decode(texts["scales"]), "<f4")).view(-1, 2)
    levels = torch.tensor(list(texts["weights"].replace("\\\\", "\\").encode())) - ZERO_CODE
    layers = network.layers()
    rows, parts = floats.split([len(layer.bias) for layer in layers]), levels.split([layer.weight.numel() for layer in layers])
    for layer, row, part in zip(layers, rows, parts):
        outputs, inputs, _, taps = layer.weight.shape
        layer.weight.copy_((part.view(outputs, -1) * row[:, :1]).view(outputs, 1, taps, inputs).permute(0, 3, 1, 2))
        layer.bias.copy_(row[:, 1])
    return network


@torch.no_grad()
def grow(small, shape):
    """A network of this shape, which may have more channels, blocks and outputs, that starts by doing as `small` does."""
    large = Network(shape)
    for mix in large.mixes:
        mix.weight.mul_(0.05)
        mix.bias.zero_()
    for old, new in [*zip(small.layers()[:-1], large.layers()), (small.head, large.head)]:
        outputs, inputs = old.weight.shape[:2]
        new.weight[:outputs] = 0
        new.weight[:outputs, :inputs] = old.weight
        new.bias[:outputs] = old.bias
    return large
