"""The networks' input. src/analysis/evidence/onset-features.ts computes the same; a test compares the two."""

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
# The drums are also heard at three times the rate, twice as often, and further down, where the cymbals are.
FULL_RATE = 24_000
BRIGHT_HOP = 240
BRIGHT_COMPRESSION = 1e7
# The centre of each band, in bins.
CENTRES = np.concatenate([np.arange(2, 18), np.geomspace(18, 218, BANDS - 15)[:-1]])
# A half beat is compared with this many on each side. The bass is the bands up to 270 Hz.
LAGS = 16
BASS_BANDS = 16
# Each band's share in each pitch class. The lowest eight are too wide to have a pitch.
PITCH_CLASSES = np.maximum(0, 1 - np.abs((12 * np.log2(CENTRES[:, None]) - np.arange(12) + 6) % 12 - 6)).astype(np.float32)
PITCH_CLASSES[:8] = 0


def band_weights():
    """Triangles on single bins up to bin 18, then on a geometric series up to bin 218."""
    centres = np.concatenate([np.arange(1, 18), np.geomspace(18, 218, BANDS - 15)])
    bins = np.arange(WINDOW // 2 + 1)
    return np.stack([np.interp(bins, centres[b : b + 3], [0, 1, 0]) for b in range(BANDS)], 1).astype(np.float32)


WEIGHTS = band_weights()
HANN = signal.get_window("hann", WINDOW).astype(np.float32)


def band_power(audio, hop=HOP):
    """Frames by bands. Frame t is centred on sample t * hop."""
    padded = np.pad(audio.astype(np.float32), WINDOW // 2)
    frames = np.lib.stride_tricks.sliding_window_view(padded, WINDOW)[: len(audio) : hop]
    spectrum = fft.rfft(frames * HANN)
    return (spectrum.real**2 + spectrum.imag**2) @ WEIGHTS


def loudness(power, compression=COMPRESSION):
    """Logarithmic, and relative to a level that follows the peaks."""
    fall = np.arange(len(power)) * np.log(LEVEL_DECAY)
    level = np.exp(np.maximum.accumulate(np.log(power.sum(1) + QUIETEST) - fall) + fall)
    return 0.25 * np.log(1 + power * (compression / level).astype(np.float32)[:, None])


def planes(power, compression=COMPRESSION):
    """Frames by bands by 4: loudness, and its rise over three references."""
    loud = loudness(power, compression)
    past = np.zeros((len(loud) + 2, BANDS + 2), np.float32)
    past[2:, 1:-1] = loud
    nearby = np.maximum(np.maximum(past[:-2, :-2], past[:-2, 2:]), past[:-2, 1:-1])
    usual = signal.lfilter(np.float32([0, MEMORY]), np.float32([1, MEMORY - 1]), loud, axis=0)
    rises = [np.maximum(loud - reference, 0) for reference in (past[1:-1, 1:-1], nearby, usual)]
    return np.stack([loud, *rises], 2)


def half_beats(loud, beats):
    """The mean loudness of each half of each beat but the last. `beats` are in frames. See beats/bar-features.ts."""
    pairs = loud[: len(loud) // 2 * 2].reshape(-1, 2, BANDS).mean(1)
    edges = np.floor(np.interp(np.arange(2 * len(beats) - 1) / 2, np.arange(len(beats)), beats) / 2 + 0.5).astype(int)
    sums = np.cumsum(np.pad(pairs, ((1, 0), (0, 0))), 0)[np.clip(edges, 0, len(pairs))]
    return (np.diff(sums, axis=0) / np.maximum(np.diff(edges), 1)[:, None]).astype(np.float32)


def local_mean(rows, reach):
    """Each row's mean with its neighbours up to `reach` away, as far as there are any."""
    index = np.arange(len(rows))
    low, high = np.maximum(index - reach, 0), np.minimum(index + reach + 1, len(rows))
    sums = np.cumsum(np.pad(rows, ((1, 0), (0, 0))), 0)
    return (sums[high] - sums[low]) / (high - low)[:, None].astype(np.float32)


def spectrum_planes(halves):
    """Half beats by bands by 4: loudness against the bars around, its rise, and what the next two beats gain and lose."""
    padded = np.pad(halves, ((4, 3), (0, 0)), "edge")
    sums = sum(padded[i : len(padded) - 3 + i] for i in range(4))
    change = (sums[4:] - sums[:-4]) / 2
    loud, rise = halves - local_mean(halves, LAGS), np.maximum(halves - padded[3:-4], 0)
    return np.stack([2 * loud, 2 * rise, np.maximum(change, 0), np.maximum(-change, 0)], 2)


def resemblance_planes(halves):
    """Half beats by 32 neighbours by 4: how alike they are in notes, chord, bass and timbre. See beats/resemblance.ts."""
    peaks = np.maximum(halves - local_mean(halves.T, 2).T, 0)
    index = np.arange(len(halves))[:, None]
    neighbours = LAGS + index + np.array([*range(-LAGS, 0), *range(1, LAGS + 1)])
    result = []
    for view in (peaks, peaks @ PITCH_CLASSES, halves[:, :BASS_BANDS], halves):
        view = view - local_mean(view, LAGS)
        view = view / np.sqrt((view**2).sum(1, keepdims=True) + 0.01)
        result.append(np.pad(view @ view.T, ((0, 0), (LAGS, LAGS)))[index, neighbours])
    return np.stack(result, 2)


def bar_planes(halves):
    """Beats by 3 frames by bands by 4: a frame for the spectrum of each half, and one for the resemblances of both."""
    return np.concatenate([spectrum_planes(halves).reshape(-1, 2, BANDS, 4), resemblance_planes(halves).reshape(-1, 1, BANDS, 4)], 1)
