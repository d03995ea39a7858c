"""The network's input. src/analysis/onset-features.ts computes the same; a test compares the two."""

import numpy as np
from scipy import fft, signal

RATE = 8000
WINDOW = 512
HOP = 160
FRAME_RATE = RATE / HOP
BANDS = 64
COMPRESSION = 1e5
LEVEL_DECAY = 10 ** (-0.1 / FRAME_RATE)
QUIETEST = 1e-16
MEMORY = 0.04


def band_weights():
    """Triangles on single bins up to bin 18, then on a geometric series up to bin 218."""
    centres = np.concatenate([np.arange(1, 18), np.geomspace(18, 218, BANDS - 15)])
    bins = np.arange(WINDOW // 2 + 1)
    return np.stack([np.interp(bins, centres[b : b + 3], [0, 1, 0]) for b in range(BANDS)], 1).astype(np.float32)


WEIGHTS = band_weights()
HANN = signal.get_window("hann", WINDOW).astype(np.float32)


def band_power(audio):
    """Frames by bands. Frame t is centred on sample t * HOP."""
    padded = np.pad(audio.astype(np.float32), WINDOW // 2)
    frames = np.lib.stride_tricks.sliding_window_view(padded, WINDOW)[: len(audio) : HOP]
    spectrum = fft.rfft(frames * HANN)
    return (spectrum.real**2 + spectrum.imag**2) @ WEIGHTS


def planes(power):
    """Frames by bands by 4: loudness, and its rise over three references."""
    fall = np.arange(len(power)) * np.log(LEVEL_DECAY)
    level = np.exp(np.maximum.accumulate(np.log(power.sum(1) + QUIETEST) - fall) + fall)
    loud = 0.25 * np.log1p(power * (COMPRESSION / level).astype(np.float32)[:, None])
    past = np.pad(loud, ((2, 0), (1, 1)))
    nearby = np.maximum(np.maximum(past[:-2, :-2], past[:-2, 2:]), past[:-2, 1:-1])
    usual = signal.lfilter(np.float32([0, MEMORY]), np.float32([1, MEMORY - 1]), loud, axis=0)
    rises = [np.maximum(loud - reference, 0) for reference in (past[1:-1, 1:-1], nearby, usual)]
    return np.stack([loud, *rises], 2)
