"""Metronomes."""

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
