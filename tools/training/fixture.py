"""Writes the features of a test signal into the tests, which compare the TypeScript with them: fixture.py."""

import json

import numpy as np

from features import BRIGHT_COMPRESSION, BRIGHT_HOP, band_power, bar_planes, half_beats, loudness, planes
from model import ROOT

# Plucked sweeps. test/node/analysis/features.test.ts makes the same.
n = np.arange(32_000)
since = n % 3700
sound = np.sin(since * since / 3000 + since * (1 + n // 3700 % 4) / 9) * np.exp(-since / 900)
rows = {
    "onsets": planes(band_power(sound))[93],
    "bright": planes(band_power(sound, BRIGHT_HOP), BRIGHT_COMPRESSION)[62],
    "bars": bar_planes(half_beats(loudness(band_power(sound)), np.arange(8) * 23.125))[1],
}
text = json.dumps({name: row.astype(float).round(3).flatten().tolist() for name, row in rows.items()})
(ROOT / "test/node/analysis/trained/features.json").write_text(text + "\n")
