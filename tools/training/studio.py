"""What happens to sound between the players and the record."""

from random import choice, random, uniform

import numpy as np
from scipy import signal

from instruments import add_at, equalise, noise, unit


def reverberate(audio, rate, wet, longest=2.5):
    seconds = uniform(0.25, longest)
    t = np.arange(int(0.8 * seconds * rate)) / rate
    tail = signal.lfilter([1], [1, -uniform(0, 0.8)], noise(len(t))) * np.exp(-6.9 * t / seconds) * (t > uniform(0.005, 0.04))
    echoes = signal.fftconvolve(audio.astype(np.float32), tail.astype(np.float32))[: len(audio)]
    return audio + unit(echoes) * audio.std() * wet


def overdrive(audio):
    """A guitar amplifier, whose fizz covers the cymbals and whose thump is like a kick."""
    speaker = np.array([-8, 0, 2, 0, 0, 2, 2, -4, -22]) + np.random.normal(0, 3, 9)
    return unit(equalise(np.tanh(unit(audio) * uniform(2, 20)), speaker))


def duck(audio, kicks, rate):
    """Turns the sound down at each kick, as dance music does."""
    dip, shape = np.zeros(len(audio), np.float32), np.linspace(uniform(0.4, 0.95), 0, int(rate * uniform(0.1, 0.3)))
    for start in kicks:
        add_at(dip, start, shape, rate)
    return audio * np.maximum(1 - dip, 0.05)


def produce(audio, rate, hall=False):
    """A room, a compressor, distortion and hiss, each some of the time."""
    audio = unit(audio)
    if hall or random() < 0.65:
        audio = unit(reverberate(audio, rate, uniform(0.3, 1.5) if hall else uniform(0.05, 0.55)))
    if random() < 0.5:
        pole = np.exp(-1 / (rate * uniform(0.01, 0.15)))
        audio = unit(audio * (signal.lfilter([1 - pole], [1, -pole], audio**2) + 0.1) ** -uniform(0.1, 0.4))
    if random() < 0.4:
        audio = unit(np.tanh(audio * uniform(0.2, 0.8)))
    return audio + noise(len(audio)) * 10 ** uniform(-4, choice([-2.5, -1.5]))
