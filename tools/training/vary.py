"""Varies a clip's speed, pitch, colour and clarity, so that no two examples are the same."""

from random import choice, choices, gauss, randint, random, uniform

import numpy as np
from scipy import signal

from features import BANDS, CENTRES, FRAME_RATE
from instruments import wander

FRAMES = 800
RECORDED_SHARE = 0.27
# Frames. A beat is a bump this wide, so that its peak can be placed between frames.
BEAT_WIDTH = 1.1
NOISE = np.random.default_rng(0).standard_normal((2 * FRAMES, BANDS)).astype(np.float32)
# How far the logarithm of a noise's power strays in each band. The wide bands average more bins, and so stray less.
GRAIN = (0.9 / np.sqrt(np.gradient(CENTRES))).astype(np.float32)
# The tempos that the networks choose among, as logarithms.
TEMPO_BINS = np.log(np.geomspace(50, 240, 24))


def interpolation(places, size):
    """The matrix that reads a row of `size` values at fractional places."""
    return np.maximum(0, 1 - np.abs(np.clip(places, 0, size - 1) - np.arange(size)[:, None])).astype(np.float32)


def excerpt(clip, places):
    """The band powers at fractional frames."""
    first, whole = int(places[0]), places.astype(int)
    power = np.exp(clip["log_power"][first : whole[-1] + 2].astype(np.float32))
    part = (places - whole).astype(np.float32)[:, None]
    return power[whole - first] * (1 - part) + power[whole - first + 1] * part


def warp(length):
    """Where in a clip each frame is read from: at another speed, and sometimes an unsteady one."""
    speeds = np.exp(
        gauss(0, 0.06) + choice([0, 0, 0.015, 0.04]) * wander(FRAMES, 100) + choice([0, 0.05]) * wander(FRAMES, 8)
    )
    places = np.cumsum(speeds) * min(1, (length - 3) / speeds.sum())
    return places + uniform(0, length - 2.5 - places[-1])


def recolour(power):
    """Another pitch and equalisation, sometimes with part of the spectrum missing."""
    bands = np.arange(BANDS)
    decibels = np.interp(
        bands, np.linspace(0, BANDS, 9), np.random.normal(0, 5, 9) + np.linspace(-1, 1, 9) * gauss(0, 5)
    )
    if random() < 0.2:
        decibels -= np.maximum(0, 1 - bands / randint(4, 24)) * 50
    if random() < 0.1:
        decibels -= np.maximum(0, bands - randint(25, 55)) * 1.5
    if random() < 0.25:
        decibels -= 30 * (np.abs(bands - randint(0, BANDS)) < randint(2, 9))
    shifted = np.round(np.interp(CENTRES * np.exp(uniform(-0.2, 0.2)), CENTRES, bands)).astype(int)
    return power[:, shifted] * 10 ** (decibels / 10).astype(np.float32)


def obscure(power):
    """Rendered music is too clean. This adds a room, noise, a grain and a player's uneven force."""
    if random() < 0.25:
        pole = uniform(0.6, 0.95)
        power = power + uniform(0.2, 1.5) * signal.lfilter(
            np.float32([0, 1 - pole]), np.float32([1, -pole]), power, axis=0
        )
    if random() < 0.2:
        # A wall of guitars and cymbals fills the gaps between the notes, as a radio's noise fills those between words.
        wall = power.mean(0) ** 0.7
        wall *= power.mean(0).sum() / (wall.sum() + 1e-12) * 10 ** uniform(-1, 0.5)
        power = power + wall * np.exp(NOISE[randint(0, FRAMES) :][:FRAMES] * GRAIN)
    if random() < 0.15:
        # Hum and whistles hold a pitch without being music.
        power = power + (np.random.random(BANDS) < 0.06) * np.float32(power.mean() * 10 ** uniform(-1.5, 0.7))
    if random() < 0.4:
        power = power * np.exp(NOISE[randint(0, FRAMES) :][:FRAMES] * uniform(0.1, 0.6))
    if random() < 0.5:
        force = np.stack([wander(FRAMES, uniform(8, 40)) for _ in range(5)], 1).astype(np.float32)
        power = power * np.exp(force @ interpolation(np.linspace(0, 4, BANDS), 5) * uniform(0.3, 1))
    return power


def bumps(centres, places, width=BEAT_WIDTH):
    """At each place, the height of a bump on the nearest of the centres."""
    centres = np.concatenate([[-1e6], np.sort(centres), [1e6]])
    after = np.searchsorted(centres, places)
    distance = np.minimum(centres[after] - places, places - centres[after - 1])
    return np.exp(-0.5 * np.minimum(distance / width, 8) ** 2).astype(np.float32)


def spread(distance):
    """Each row as shares that add up to 1, and fall away with the distance."""
    weights = np.exp(-0.5 * np.minimum(np.abs(distance), 8) ** 2)
    return weights / weights.sum(-1, keepdims=True)


def restress(power, beats, downbeats):
    """Moves the stress within the bar, mostly to the backbeat or the off-beats, so that loudness alone proves nothing."""
    first = np.abs(beats - downbeats[0]).argmin() if len(downbeats) else 0
    count = np.interp(np.arange(FRAMES) + 2, beats, np.arange(len(beats))) - first
    pattern = np.array(choice([[0, 0, 1, 0], [0, 0, 1, 0], [0, 1, 0, 1], [0, 0, 0, 0]]) * 2) * uniform(0.5, 1.6) + np.random.normal(0, 0.3, 8)
    where = np.clip((np.arange(BANDS) - randint(-20, 30)) / 10, 0, 1)
    # The gain moves smoothly, since a step would be an onset.
    gains = signal.lfilter([0.5], [1, -0.5], pattern[np.floor(2 * count).astype(int) % 8])
    return power * np.exp(np.outer(gains, where), dtype=np.float32)


def any_excerpt(clips):
    clip = choice(clips)
    return excerpt(clip, warp(len(clip["log_power"])))


def add_solo(power, beats, solos):
    """Puts a loud voice in front, on the beats but at any place in the bar, as a soloist's phrases may seem to be."""
    period = np.median(np.diff(beats)) / FRAME_RATE
    solo = min(choices(solos, k=6), key=lambda solo: abs(np.log((solo["beats"][-1] - solo["beats"][0]) / len(solo["beats"]) / period)))
    own = np.arange(len(solo["beats"]))
    count = (np.interp(np.arange(FRAMES), beats, np.arange(len(beats))) + choice(own)) % own[-1]
    voice = np.exp(solo["log_power"][np.interp(count, own, solo["beats"] * FRAME_RATE).astype(int)].astype(np.float32))
    return power + voice * (power.mean() / (voice.mean() + 1e-9) * 10 ** uniform(-0.4, 1))


def passage(pools, clip=None):
    """A varied clip: its band powers, and its beats and downbeats in frames, with whether the downbeats are known."""
    clip = clip or choice(pools["recorded"] if pools["recorded"] and random() < RECORDED_SHARE else pools["music"])
    places = warp(len(clip["log_power"]))
    power = excerpt(clip, places)
    if len(clip["beats"]) and random() < 0.3:
        other = any_excerpt(pools["recorded"] or pools["music"])
        likeness = np.sqrt(power.mean(0) / (other.mean(0) + 1e-9) * power.mean() / (other.mean() + 1e-9))
        power = power + other * likeness * 10 ** uniform(-1.5, -0.3)
    if len(clip["beats"]) and random() < 0.22:
        talk = any_excerpt(pools["pulseless"])
        power = power + talk * (power.mean() / (talk.mean() + 1e-9) * 10 ** uniform(-1, 0.2))
    # Beats outside the excerpt go on at its mean speed.
    pace = (places[-1] - places[0]) / (FRAMES - 1)
    known, frames = [places[0] - 1e4 * pace, *places, places[-1] + 1e4 * pace], [-1e4, *range(FRAMES), FRAMES - 1 + 1e4]
    times = np.interp(np.concatenate([clip["beats"], clip["downbeats"]]) * FRAME_RATE, known, frames)
    beats, downbeats = np.split(times, [len(clip["beats"])])
    # Those far outside have all been put at the same two places.
    beats = np.unique(beats)
    if len(beats) > 8 and random() < 0.25:
        power = restress(power, beats, downbeats)
    if len(beats) > 8 and random() < 0.2:
        power = add_solo(power, beats, pools["solos"])
    return recolour(obscure(power)).astype(np.float32), beats, downbeats, float(clip["bars_known"])
