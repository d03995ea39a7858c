"""Tracker music, rendered by libopenmpt. Its rows give the beats."""

import ctypes as c
from functools import cache
from random import choice, uniform

import numpy as np
from scipy import signal

from features import RATE

BLOCK = 64


@cache
def library():
    lib = c.CDLL("libopenmpt.so.0")
    lib.openmpt_module_create_from_memory2.restype = c.c_void_p
    lib.openmpt_module_get_duration_seconds.restype = c.c_double
    return lib


@cache
def files(data):
    return sorted(
        p for p in data.glob("modules/**/*") if p.suffix.lower() in (".mod", ".xm", ".it", ".s3m") and p.is_file()
    )


def excerpt(data, seconds):
    """(audio, beats, downbeats), or None where the rows are not plainly in fours."""
    lib, content = library(), choice(files(data)).read_bytes()
    silent = c.cast(lib.openmpt_log_func_silent, c.c_void_p)
    module = c.c_void_p(lib.openmpt_module_create_from_memory2(content, c.c_size_t(len(content)), silent, *[None] * 6))
    if not module:
        return None
    lib.openmpt_module_set_position_seconds(
        module, c.c_double(uniform(0, max(0, lib.openmpt_module_get_duration_seconds(module) - seconds * 1.2)))
    )
    rate, audio, rows, last = int(2 * RATE * uniform(0.88, 1.14)), np.zeros(2 * RATE * seconds, np.float32), [], None
    for start in range(0, len(audio), BLOCK):
        lib.openmpt_module_read_float_mono(module, rate, c.c_size_t(BLOCK), c.c_void_p(audio.ctypes.data + 4 * start))
        row = lib.openmpt_module_get_current_row(module)
        if row != last:
            rows.append(((start + BLOCK / 2) / (2 * RATE), row))
            last = row
    lib.openmpt_module_destroy(module)
    if len(rows) < 60:
        return None
    times, numbers = np.array(rows[1:]).T
    per_beat = 4 if 15 / np.diff(times).mean() < 185 else 8
    beats, downbeats = times[numbers % per_beat == 0], times[numbers % (4 * per_beat) == 0]
    gaps = np.diff(beats)
    if np.any(np.diff(numbers) % 32 != 1) or gaps.std() > 0.01 or not 0.32 < gaps.mean() < 0.85:
        return None
    # A module in three has its weight spread over the rows that four would call weak.
    audio = signal.resample_poly(audio, 1, 2)
    energy = np.convolve(np.diff(audio) ** 2, np.ones(320), "same")
    rise = np.log(
        (energy[np.minimum((times * RATE).astype(int) + 200, len(energy) - 1)] + 1e-6)
        / (energy[np.maximum((times * RATE).astype(int) - 200, 0)] + 1e-6)
    )
    rise -= rise.mean()
    if (
        rise[16:] @ rise[:-16] < max(rise[12:] @ rise[:-12], rise[24:] @ rise[:-24]) * 0.9
        or rise[numbers % per_beat == 0].mean() < 0
    ):
        return None
    return audio, beats, downbeats
