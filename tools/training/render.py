"""Renders training clips: render.py DATA CLIPS FIRST_SEED COUNT. A clip holds band powers, beats and downbeats."""

import random as seeded
import sys
from pathlib import Path
from random import choice, choices, gauss, randint, random, uniform

import numpy as np
from scipy import signal

import compose
import modules
import sources
import styles
from features import RATE, band_power
from instruments import Sampler, add_at, drum_machine, noise, sing, wander
from score import DRUMS

SECONDS = 20
# Each kind of clip, with its share.
SCORES = {
    "popular": (31, lambda _: styles.popular()),
    "jazz": (9, lambda _: styles.jazz()),
    "accompaniment": (15, sources.accompaniment),
    "game": (9, sources.game),
    "drummer": (7, sources.drummer),
    "classical": (10, lambda _: compose.classical()),
    "ballad": (6, lambda _: compose.ballad()),
    "unaccompanied": (5, lambda _: compose.unaccompanied()),
}
OTHERS = {"module": 7, "clicks": 8, "pulseless": 1.5}


def beat_times(score, count):
    """Seconds at each beat. Players drift, and slow down at the ends of phrases."""
    stretch = score.rubato * (wander(count, uniform(4, 16)) + 0.35 * np.random.standard_normal(count))
    phrase = score.meter * choice([4, 8])
    stretch += (score.rubato > 0.025) * score.rubato * uniform(0, 4) * (np.arange(count) % phrase / (phrase - 1)) ** 6
    return np.concatenate([[0], np.cumsum(60 / score.tempo * np.exp(stretch))])


def arrange(score):
    """The notes left when some parts rest for some phrases, as in intros and breaks."""
    resting = {(channel, phrase) for channel in range(16) for phrase in range(8) if random() < 0.12}
    if random() < 0.12:
        resting |= {(DRUMS, phrase) for phrase in range(8)}
    kept = [note for note in score.notes if (note[2], int((note[0] + 0.1) / (4 * score.meter)) % 8) not in resting]
    return kept if len(kept) > len(score.notes) / 4 else score.notes


def unit(audio):
    return audio / (audio.std() + 1e-9)


def perform(score, sampler):
    times = beat_times(score, int(max(note[0] for note in score.notes)) + 2)
    times -= uniform(-1, 0) if random() < 0.1 else uniform(0, max(0, times[-1] - SECONDS))
    grid = np.arange(len(times))

    def timed(notes):
        table = np.array(notes, float)
        starts = np.interp(table[:, 0], grid, times)
        table[:, :2] = np.stack([starts, np.interp(table[:, 0] + table[:, 1], grid, times) - starts], 1)
        return table[(starts + table[:, 1] > 0) & (starts > -2) & (starts < SECONDS)].tolist()

    shift, lags = randint(-4, 4), np.random.normal(0, score.looseness / 2, 16)
    swell = wander(SECONDS + 3, 3) * min(score.rubato * 250, 14)
    notes = [
        (
            start + lags[int(ch)] + gauss(0, score.looseness),
            length,
            int(ch),
            int(pitch) + shift * (ch != DRUMS),
            int(min(max(velocity + swell[int(start)], 8), 127)),
        )
        for start, length, ch, pitch, velocity in timed(arrange(score))
    ]
    if len(notes) < 25:
        return None
    machine = []
    if score.electronic and random() < 0.65:
        machine = [(n[0], n[3] < 37, n[4]) for n in notes if n[2] == DRUMS and n[3] in (35, 36, 38, 40) and n[0] > 0]
        notes = [n for n in notes if n[2] != DRUMS or n[3] not in (35, 36)]
    programs = {ch: p // 8 * 8 + randint(0, 7) if random() < 0.15 and p < 96 else p for ch, p in score.programs.items()}
    audio = unit(sampler.play(notes, programs, {**score.volumes, DRUMS: choice([75, 100, 127, 127])}, SECONDS))
    if machine:
        duck, shape = np.zeros(len(audio), np.float32), np.linspace(
            choice([0, 0, 0.5, 0.9]), 0, int(RATE * uniform(0.1, 0.3))
        )
        for start, is_kick, _ in machine:
            add_at(duck, start, shape * is_kick)
        audio = audio * np.maximum(1 - duck, 0.05) + drum_machine(machine, SECONDS) * uniform(1.5, 7)
    if score.sung:
        voice = sing([(a, b, p + shift) for a, b, p in timed(score.sung)], SECONDS, score.electronic and random() < 0.5)
        audio = unit(audio) + unit(voice) * uniform(0.35, 1.3)
    return audio, times, times[:: score.meter] if score.bars_known else None


def click_sound(hertz, decay, kind):
    t = np.arange(1600) / RATE
    source = {"tone": np.sin(2 * np.pi * hertz * t), "noise": noise(len(t)) / 2, "impulse": t == 0}[kind]
    return source * np.exp(-t / decay) * (t < choice([1, 1, 2 * decay]))


def metronome():
    """Clicks, whose downbeats may be louder, higher, longer or joined by a thump."""
    audio, meter = np.zeros(SECONDS * RATE, np.float32), choice([3, 4])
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


def pulseless():
    """Noise, clicks at random, or speech."""
    audio, sound = np.zeros(SECONDS * RATE, np.float32), click_sound(uniform(100, 2400), uniform(0.002, 0.03), "tone")
    for time in np.cumsum(np.random.exponential(uniform(0.1, 2), 300)):
        add_at(audio, time, sound)
    bed = signal.lfilter([1], [1, -choice([0, 0.9, 0.99])], noise(len(audio)))
    talk = sing([(time, uniform(0.1, 0.4), 55) for time in np.cumsum(np.random.gamma(2, 0.14, 90))], SECONDS, True)
    return choice([unit(bed), unit(bed), unit(audio) + unit(bed) * 0.1, talk]), np.zeros(0), np.zeros(0)


def produce(audio, hall):
    """A room, an echo, a compressor, distortion and hiss, each some of the time."""
    audio = unit(audio)
    if hall or random() < 0.7:
        t = np.arange(2 * RATE) / RATE
        tail = (
            signal.lfilter([1], [1, -uniform(0, 0.7)], noise(len(t)))
            * np.exp(-6.9 * t / uniform(0.3, 2.5))
            * (t > uniform(0.005, 0.04))
        )
        audio = unit(
            audio
            + unit(signal.fftconvolve(audio, tail.astype(np.float32))[: len(audio)])
            * (uniform(0.3, 1.5) if hall else uniform(0.05, 0.6))
        )
    if random() < 0.1:
        audio = audio + np.roll(audio, int(RATE * uniform(0.08, 0.4))) * uniform(0.1, 0.3)
    if random() < 0.5:
        pole = np.exp(-1 / (RATE * uniform(0.01, 0.15)))
        audio = unit(audio * (signal.lfilter([1 - pole], [1, -pole], audio**2) + 0.1) ** -uniform(0.1, 0.4))
    if random() < 0.4:
        audio = unit(np.tanh(audio * uniform(0.2, 1)))
    return audio + noise(len(audio)) * 10 ** uniform(-4, -1.4)


def save_clip(path, audio, beats, downbeats):
    """`downbeats` is None where the bars are not known."""
    power = np.log(band_power(audio) + 1e-9).astype(np.float16)
    np.savez(
        path,
        log_power=power,
        beats=beats,
        downbeats=[] if downbeats is None else downbeats,
        bars_known=downbeats is not None,
    )


def main(data, folder, first, count):
    folder.mkdir(parents=True, exist_ok=True)
    sampler, shares = Sampler(), {**{name: share for name, (share, _) in SCORES.items()}, **OTHERS}
    for seed in range(first, first + count):
        seeded.seed(seed)
        np.random.seed(seed)
        kind = choices(list(shares), list(shares.values()))[0]
        if kind in SCORES:
            score = SCORES[kind][1](data)
            clip = score and score.notes and perform(score, sampler)
        else:
            clip = (
                modules.excerpt(data, SECONDS) if kind == "module" else metronome() if kind == "clicks" else pulseless()
            )
        if clip:
            dry = kind == "clicks" and random() < 0.7
            save_clip(folder / f"{seed}-{kind}", clip[0] if dry else produce(clip[0], kind == "classical"), *clip[1:])


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
