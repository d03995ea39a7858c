"""Writes a checkpoint into the sources, and what PyTorch makes of a test signal into the tests: export.py CHECKPOINT."""

import base64
import json
import struct
import sys
from pathlib import Path

import numpy as np
import torch

from features import RATE, band_power, planes
from model import Network

ROOT = Path(__file__).resolve().parents[2]


def quantise(layer):
    """Rounds a layer to bytes, in place, and packs each output as its scale, its bias and its weights."""
    scales = layer.weight.abs().amax((1, 2, 3), keepdim=True) / 127
    levels = (layer.weight / scales).round()
    layer.weight.copy_(levels * scales)
    rows = levels.permute(0, 2, 3, 1).flatten(1).numpy().astype(np.int8)
    packed = b"".join(
        struct.pack("<ff", scale, bias) + row.tobytes() for scale, bias, row in zip(scales.flatten(), layer.bias, rows)
    )
    return packed + bytes(-len(rows) % 8 * (8 + rows.shape[1]))


def test_signal():
    """Four seconds of plucked sweeps. test/node/analysis/network.test.ts makes the same."""
    n = np.arange(4 * RATE)
    since = n % 3700
    return np.sin(since * since / 3000 + since * (1 + n // 3700 % 4) / 9) * np.exp(-since / 900)


with torch.no_grad():
    network = Network()
    network.load_state_dict(torch.load(sys.argv[1]))
    text = base64.b64encode(b"".join(quantise(layer) for layer in network.layers())).decode()
    odds = network(torch.from_numpy(planes(band_power(test_signal()))[None]))[0].double().numpy().round(3)
(ROOT / "src/analysis/evidence/weights.ts").write_text(
    f"/** The network's weights, in base64. Written by tools/training/export.py. */\nexport const WEIGHTS: string =\n  '{text}';\n"
)
(ROOT / "test/node/analysis/network.json").write_text(
    json.dumps({"beat": list(odds[:, 0]), "downbeat": list(odds[:, 1])}) + "\n"
)
