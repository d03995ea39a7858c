"""Renders training clips: render.py DATA FOLDER FIRST_SEED COUNT.

FOLDER/beats gets the band powers, beats and downbeats of each take. FOLDER/hits gets short parts of it, each with
another drum kit. FOLDER/solos gets voices with no band.
"""

import random as seeded
import sys
from dataclasses import replace
from pathlib import Path
from random import choice, choices, gauss, random, uniform

import numpy as np
from scipy import signal

import blues
import compose
import modules
import performances
import sources
import styles
import talk
from band import Take, beat_times, mix, perform
from clicks import metronome, sine_kit
from features import BRIGHT_HOP, FULL_RATE, RATE, band_power
from instruments import sing, unit
from studio import produce

SECONDS = 20
HIT_SECONDS = 5
KICKS, SNARES, HATS = (35, 36), (37, 38, 39, 40), (42, 44, 46)
# Each kind of clip, with its share.
SCORES = {
    "popular": (29, lambda _: styles.popular()),
    "riff": (6, lambda _: styles.riff()),
    "blues": (7, lambda _: blues.blues()),
    "loop": (3, lambda _: styles.drum_loop()),
    "bass": (3, lambda _: styles.bass_line()),
    "jazz": (5, lambda _: styles.jazz()),
    "accompaniment": (7, sources.accompaniment),
    "game": (6, sources.game),
    "drummer": (10, sources.drummer),
    "classical": (7, lambda _: compose.classical()),
    "ballad": (2, lambda _: compose.ballad()),
    "unaccompanied": (4, lambda _: compose.unaccompanied()),
    "pianist": (18, performances.pianist),
    "soloist": (13, performances.soloist),
}
OTHERS = {"module": 6, "clicks": 6, "sines": 4, "pulseless": 7, "solo": 12}


def log_power(audio, *hop):
    return np.log(band_power(audio, *hop) + 1e-9).astype(np.float16)


def narrow(audio):
    return signal.resample_poly(audio.astype(np.float32), 1, FULL_RATE // RATE)


def save_clip(path, audio, beats, downbeats):
    """`downbeats` is None where the bars are not known."""
    known = downbeats is not None
    np.savez(path, log_power=log_power(audio), beats=beats, downbeats=downbeats if known else [], bars_known=known)


def rewritten(drums):
    """The drum notes with some drums silent, swapped or doubled, so that a stroke's place in the groove does not name it."""
    silent = choice([()] * 8 + [KICKS, SNARES, HATS, HATS, range(128), range(128)])
    notes = [note for note in drums if note[1] not in silent]
    if random() < 0.3:
        # The hi-hat gives way to the other drums, so a bright snare or the click of a kick is also heard without it.
        others = np.array([start for start, pitch, _ in notes if pitch in SNARES + KICKS] + [np.inf])
        notes = [note for note in notes if note[1] not in HATS or np.abs(others - note[0]).min() > 0.04]
    if random() < 0.3:
        old, new, share = choice([KICKS, KICKS, SNARES, HATS]), choice([36, 38, 39, 40, 40, 42, 46, 45, 51]), choice([0.2, 0.5, 1])
        chosen = [note for note in notes if note[1] in old and new not in old and random() < share]
        kept = notes if random() < 0.6 else [note for note in notes if note not in chosen]
        notes = kept + [(start, new, velocity) for start, _, velocity in chosen]
    return notes


def save_hits(data, path, take):
    """The same backing is heard with and without drums, and under talk, so that only the drums explain the labels."""
    count = 4 if len(take.drums) > 40 else 1
    for part in range(count):
        start = part * HIT_SECONDS if count > 1 else uniform(0, SECONDS - HIT_SECONDS)
        played = replace(take, drums=rewritten(take.drums))
        decibels = 30 if random() < 0.04 else gauss(7, 6) if take.electronic else gauss(1, 6)
        audio, hits = mix(data, played, start, HIT_SECONDS, decibels)
        if random() < 0.2:
            audio = unit(audio) + talk.speech(data, HIT_SECONDS) * uniform(0.2, 0.9)
        audio = produce(audio, FULL_RATE)
        np.savez(f"{path}-{part}", log_power=log_power(narrow(audio)), bright=log_power(audio, BRIGHT_HOP), hits=hits)


def save_solo(data, path):
    """A singer or a horn with no band, for `vary.add_solo` to put in front of other clips."""
    score = choice([performances.soloist, performances.pianist, SCORES["blues"][1], SCORES["unaccompanied"][1]])(data)
    if score and score.sung:
        times = beat_times(score, 4 * compose.BARS)
        spans = np.interp([(at, at + length) for at, length, _ in score.sung], np.arange(len(times)), times)
        notes = [(start, end - start, note[2]) for (start, end), note in zip(spans, score.sung) if start < SECONDS]
        if len(notes) > 8:
            save_clip(path, produce(narrow(sing(notes, SECONDS, False)), RATE), times[times < SECONDS], None)


def render(data, folder, name, kind):
    path = folder / "beats" / name
    if kind in SCORES:
        score = SCORES[kind][1](data)
        if take := score and score.notes and perform(score, SECONDS):
            audio, _ = mix(data, take, 0, SECONDS, gauss(score.drum_decibels, 5))
            hall = kind == "classical" or score.rubato > 0.035
            save_clip(path, produce(narrow(audio), RATE, hall), take.beats, take.beats[:: score.meter] if score.bars_known else None)
            save_hits(data, folder / "hits" / name, take)
    elif kind == "solo":
        save_solo(data, folder / "solos" / name)
    elif kind == "pulseless":
        audio = talk.pulseless(data, SECONDS)
        save_clip(path, produce(narrow(audio), RATE), [], [])
        save_hits(data, folder / "hits" / name, Take(audio, [], [], False))
    elif clip := modules.excerpt(data, SECONDS) if kind == "module" else (metronome if kind == "clicks" else sine_kit)(SECONDS):
        save_clip(path, clip[0] if kind != "module" and random() < 0.7 else produce(clip[0], RATE), *clip[1:])


def main(data, folder, first, count):
    for part in ("beats", "hits", "solos"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    shares = {**{name: share for name, (share, _) in SCORES.items()}, **OTHERS}
    for seed in range(first, first + count):
        seeded.seed(seed)
        np.random.seed(seed)
        kind = choices(list(shares), list(shares.values()))[0]
        render(data, folder, f"{seed}-{kind}", kind)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
