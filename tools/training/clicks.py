"""Metronomes, and the beats that programs make out of a few sines."""

from random import choice, random, uniform

import numpy as np

from features import RATE
from instruments import add_at, noise


def click_sound(hertz, decay, kind):
    t = np.arange(1600) / RATE
    source = {"tone": np.sin(2 * np.pi * hertz * t), "noise": noise(len(t)) / 2, "impulse": t == 0}[kind]
    return source * np.exp(-t / decay) * (t < choice([1, 1, 2 * decay]))


def metronome(seconds):
    """Clicks, whose downbeats may be louder, higher, longer or joined by a thump."""
    audio, meter = np.zeros(seconds * RATE, np.float32), choice([3, 4])
    hertz, decay = np.exp(uniform(np.log(60), np.log(2400))), np.exp(uniform(np.log(0.002), np.log(0.05)))
    kind = choice(["tone", "tone", "tone", "noise", "impulse"])
    gain, pitch = choice([1, 1.5, 2, 3]), choice([1, 1.25, 1.5, 1.5, 2]) if kind == "tone" else 1
    weak, thump = click_sound(hertz, decay, kind), random() < 0.15
    strong = gain * (click_sound(min(hertz * pitch, 3500), decay, kind) if pitch > 1 else weak)
    strong = strong + thump * click_sound(uniform(50, 110), 0.05, "tone")
    times = uniform(0, 1) + np.arange(80) * 60 / uniform(48, 220)
    for i, time in enumerate(times):
        add_at(audio, time, weak if i % meter else strong)
    return audio, times, times[::meter] if gain > 1 or pitch > 1 or thump else None


def tone_cluster(lowest, highest, decay):
    t = np.arange(RATE) / RATE
    hertz = np.exp(np.random.uniform(np.log(lowest), np.log(highest), choice([1, 3, 5, 5, 20])))
    return np.sin(2 * np.pi * np.outer(t, hertz)).mean(1) * np.exp(-t / decay)


def sine_kit(seconds):
    """A kick and a backbeat in turn, of pure tones. Such a snare has a pitch, but is no off-beat chord."""
    audio, period = np.zeros(seconds * RATE, np.float32), 60 / uniform(92, 178)
    kick = tone_cluster(48, choice([70, 130]), uniform(0.03, 0.1)) + tone_cluster(500, 2000, uniform(0.005, 0.06)) * uniform(0, 0.4)
    snare = tone_cluster(170, uniform(400, 3500), uniform(0.02, 0.08)) * uniform(0.5, 1.5)
    hat = tone_cluster(2000, 3700, uniform(0.005, 0.02)) * uniform(0.05, 0.4)
    bass = tone_cluster(55, 200, uniform(0.15, 0.5)) * uniform(0.15, 0.6)
    times = uniform(0, 1) + np.arange(64) * period
    for i, time in enumerate(times):
        add_at(audio, time, (snare if i % 2 else kick) + hat + bass * (i % 4 == 0))
        add_at(audio, time + period / 2, hat)
    return audio, times, times[::4]
