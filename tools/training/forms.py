"""Renders whole songs of known form, to measure sections on: forms.py DATA FOLDER FIRST_SEED COUNT.

Each song is one band in one key. Its parts differ in chords, rhythms, melody and how many play, and it is written as
ID.ogg, with the start and name of each part in ID.sections and its choruses in ID.peaks.
"""

import random as seeded
import sys
from dataclasses import replace
from pathlib import Path
from random import choice, random, uniform

import numpy as np
import soundfile

from band import mix, perform
from features import FULL_RATE
from score import DRUMS
from studio import produce
from styles import popular

FORMS = ["IVCVCBCO", "IVPCVPCBCO", "IVVCVCBVC", "CVCVBCO", "IVPCIVPCBO"]
LENGTHS = dict(I=[4, 8], V=[8, 8, 12, 16], P=[4, 6, 8], C=[8, 8, 10, 16], B=[8, 8, 12], O=[4, 7, 8])


def in_four(style):
    while (score := popular(style)).meter != 4:
        pass
    return score


def compose_song():
    """The score, and the first beat and the name of each part."""
    style, form = choice(["rock", "rock", "metal", "punk", "ballad", "disco", "house", "synth pop"]), choice(FORMS)
    song, parts, starts, beat = replace(in_four(style), notes=[], sung=[], programs={}), {}, [], 0
    for name in sorted(set(form)):
        part, resting = in_four(style), {choice([1, 2, 3, DRUMS]) for _ in range(name != "C" and choice([0, 1, 2]))}
        song.programs = {**part.programs, **song.programs}
        force = 1 if name == "C" else uniform(0.75, 1)
        notes = [(*note[:4], note[4] * force) for note in part.notes if note[2] not in resting]
        parts[name] = notes, part.sung if name in "VPC" or random() < 0.3 else [], 4 * choice(LENGTHS[name])
    for name in form:
        notes, sung, length = parts[name]
        song.notes += [(at + beat, *rest) for at, *rest in notes if at < length - 0.1]
        song.sung += [(at + beat, *rest) for at, *rest in sung if at < length - 0.1]
        starts.append((beat, name))
        beat += length
    return song, starts, beat


def main(data, folder, first, count):
    folder.mkdir(parents=True, exist_ok=True)
    for seed in range(first, first + count):
        seeded.seed(seed)
        np.random.seed(seed)
        song, starts, beats = compose_song()
        times = 0.5 + np.arange(beats + 1) * 60 / song.tempo
        seconds = int(times[-1]) + 2
        audio = produce(mix(data, perform(song, seconds, times), 0, seconds, uniform(2, 8))[0], FULL_RATE)
        with soundfile.SoundFile(folder / f"{seed}.ogg", "w", FULL_RATE, 1) as file:
            # The Vorbis encoder overflows its stack if it is given a whole song at once.
            for piece in np.array_split(audio / np.abs(audio).max(), seconds):
                file.write(piece)
        spans = [(times[beat], times[end], name) for (beat, name), (end, _) in zip(starts, starts[1:] + [(beats, "")])]
        (folder / f"{seed}.sections").write_text("".join(f"{start:.3f}\t{name}\n" for start, _, name in spans))
        (folder / f"{seed}.peaks").write_text("".join(f"{start:.3f}\t{end:.3f}\n" for start, end, name in spans if name == "C"))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
