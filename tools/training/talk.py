"""Sound with no pulse: speech, applause, crowds and noise."""

import subprocess
from functools import cache
from random import Random, choice, gauss, randint, random, uniform

import numpy as np
from scipy import signal

from features import FULL_RATE
from instruments import add_at, equalise, noise, unit, wander

SPEECH_RATE = 16_000


@cache
def speakers(data):
    """For each speaker, a quarter of an hour of recorded sentences."""
    voices = []
    for folder in sorted(data.glob("speech/*")):
        files = [path for path in sorted(folder.glob("**/*.g722")) if path.stat().st_size > 16_000]
        files = [path for path in files if "silence" not in str(path) and "tone" not in path.stem]
        Random(0).shuffle(files)
        coded = b"".join(path.read_bytes() for path in files)[: 900 * 8000]
        command = "ffmpeg -v fatal -f g722 -i - -f f32le -".split()
        voices.append(unit(np.frombuffer(subprocess.run(command, input=coded, capture_output=True, check=True).stdout, np.float32)))
    return voices


def speech(data, seconds):
    """One speaker, higher or lower than in life."""
    voice, step = choice(speakers(data)), uniform(0.65, 1.2) * SPEECH_RATE / FULL_RATE
    length = int(seconds * FULL_RATE)
    part = voice[randint(0, len(voice) - length) :][:length]
    return np.interp(np.arange(length) * step, np.arange(length), part).astype(np.float32)


def applause(seconds):
    """From a few people to a hall, each clapping at a pace of their own."""
    audio, t = np.zeros(seconds * FULL_RATE, np.float32), np.arange(1200) / FULL_RATE
    for _ in range(choice([4, 8, 20, 60, 120])):
        ring = signal.butter(1, np.array([1, 2]) * uniform(500, 2200), "band", fs=FULL_RATE)
        clap = signal.lfilter(*ring, noise(len(t)) * np.exp(-t / uniform(0.002, 0.008))) * np.exp(gauss(0, 0.7))
        gap = uniform(0.17, 0.4)
        for time in np.cumsum(gap * np.exp(np.random.normal(0, 0.09, int(seconds / gap)))) - random() * gap:
            add_at(audio, time, clap * uniform(0.5, 1), FULL_RATE)
    return audio


def roar(seconds):
    """Coloured noise that swells."""
    swell = np.exp(wander(seconds * FULL_RATE, uniform(0.3, 3) * FULL_RATE) * uniform(0, 0.6))
    return equalise(noise(seconds * FULL_RATE), np.random.normal(0, 8, 9) - np.arange(9) * uniform(0, 5)) * swell


def crowd(data, seconds):
    return unit(sum(speech(data, seconds) * random() for _ in range(choice([2, 4, 12])))) + unit(roar(seconds)) * random()


def stray_clicks(seconds):
    audio, t = noise(seconds * FULL_RATE) * 0.003, np.arange(2400) / FULL_RATE
    click = np.sin(2 * np.pi * uniform(100, 2400) * t) * np.exp(-t / uniform(0.002, 0.03))
    for time in np.cumsum(np.random.exponential(uniform(0.1, 2), 300)):
        add_at(audio, time, click, FULL_RATE)
    return audio


def pulseless(data, seconds):
    sounds = [lambda: speech(data, seconds)] * 6 + [lambda: applause(seconds), lambda: crowd(data, seconds)] * 2
    audio = unit(choice(sounds + [lambda: roar(seconds), lambda: stray_clicks(seconds)])())
    return audio + unit(choice(sounds)()) * uniform(0.1, 0.7) if random() < 0.25 else audio
