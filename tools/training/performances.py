"""Scores with people's own timing: pop songs played on a piano, and jazz solos with their bands' beats."""

import csv
import re
from random import choice, randint, random, uniform

import mido
import numpy as np

from compose import BARS, GUITARS, KEYS, STRINGS, WINDS, add_part, add_soloist
from score import Score
from styles import STYLES, add_drums, add_rhythm_section

ROOTS = dict(C=0, D=2, E=4, F=5, G=7, A=9, B=11)


def regular_passage(times, starts):
    """(first beat, bars, meter) of a run of equal bars that lasts half a minute or so, or None. `starts` are beats."""
    first = randint(0, max(0, len(starts) - 12))
    lengths = np.diff(starts[first : first + BARS + 1])
    if not len(lengths) or lengths[0] not in (3, 4):
        return None
    bars = int(np.argmax(np.append(lengths, 0) != lengths[0]))
    ends = times[starts[first : first + bars + 1]] - times[starts[first]]
    return (starts[first], min(bars, int(np.searchsorted(ends, 30))), int(lengths[0])) if ends[-1] > 18 else None


def timed_score(times, first, bars, meter):
    own = times[first : first + bars * meter + 1] - times[first]
    return Score(60 / np.diff(own).mean(), meter, times=own)


def piano_notes(path):
    """For each of the channels of melody, second melody and accompaniment: (start, end, pitch, velocity), with the pedal."""
    parts, held, pedalled, pedal, now = [[], [], []], {}, [], False, 0
    for message in mido.MidiFile(path):
        now += message.time
        if message.type == "control_change" and message.control == 64:
            pedal = message.value > 63
            while pedalled and not pedal:
                pedalled.pop()[1] = now
        elif message.type in ("note_on", "note_off") and message.channel < 3:
            if note := held.pop((message.channel, message.note), None):
                note[1] = now
                pedalled += [note] * (pedal and message.channel == 2)
            if message.type == "note_on" and message.velocity:
                held[message.channel, message.note] = note = [now, now + 0.2, message.note, message.velocity]
                parts[message.channel].append(note)
    return [np.array(part).reshape(-1, 4) for part in parts]


def pianist(data):
    """A song of POP909: as played, sung, given to other instruments, or joined by a bass and drums."""
    folder = choice(sorted(data.glob("POP909/[0-9]*")))
    times, _, is_bar = np.loadtxt(folder / "beat_midi.txt").T
    if not (passage := regular_passage(times, np.flatnonzero(is_bar))):
        return None
    score, count = timed_score(times, *passage), passage[1] * passage[2]
    parts = []
    for part in piano_notes(folder / f"{folder.name}.mid"):
        start, end = (np.interp(part[:, i], times, np.arange(len(times))) - passage[0] for i in (0, 1))
        table = np.stack([start, np.minimum(end - start, 4), part[:, 2], part[:, 3]], 1)
        parts.append(table[(start > -0.1) & (start < count - 0.1)])
    setting = choice(["piano", "chamber", "song", "song", "band", "band"])
    palette = {"piano": [0], "chamber": choice([STRINGS, STRINGS + WINDS, [6], [24], [0, 40, 42]])}.get(setting, KEYS + GUITARS[:6])
    if setting in ("song", "band") and random() < 0.8:
        score.sung, parts[0] = [(at, length, pitch - 12) for at, length, pitch, _ in parts[0]], []
    for channel, part in enumerate(parts):
        score.programs[channel] = choice(palette)
        score.notes += [(at, length, channel, pitch, velocity) for at, length, pitch, velocity in part]
    if setting == "band":
        add_part(score, choice([32, 33, 34, 35, 38]), [(at, length, pitch - 12) for at, length, pitch, _ in parts[2] if pitch < 50])
        fitting = [style for style in STYLES.values() if style[1][0] <= score.tempo <= style[1][1]]
        if fitting:
            _, _, score.electronic, *patterns = choice(fitting)
            add_drums(score, *map(choice, patterns), lambda at: at)
            score.notes = [note for note in score.notes if note[0] < count]
    else:
        score.rubato = choice([0, 0.02, 0.05] if setting == "song" else [0.02, 0.04, 0.07])
    score.times = score.times * np.exp(uniform(-0.1, 0.3))
    return score if 50 < score.tempo < 190 else None


class Changes:
    """A lead sheet's chords, one symbol for each beat, in the place of a `Harmony`."""

    def __init__(self, symbols, meter):
        self.symbols, self.meter = symbols, meter

    def chord(self, beat, lowest):
        letter, accidental, kind = re.match(r"([A-G])([b#]?)([^/]*)", self.symbols[min(int(beat), len(self.symbols) - 1)]).groups()
        root = ROOTS[letter] + {"b": -1, "#": 1, "": 0}[accidental]
        third = 3 if kind[:1] in ("-", "m", "o") else 5 if "sus" in kind else 4
        fifth = 6 if "b5" in kind or "o" in kind else 8 if "+" in kind else 7
        seventh = 11 if "j" in kind else 10 if "7" in kind else 9
        return [lowest + (root + step - lowest) % 12 for step in (0, third, fifth, seventh)]


def read_table(path):
    with open(path) as file:
        return list(csv.DictReader(file))


def soloist(data):
    """A solo of the Weimar Jazz Database over its own chords, bass notes and beats. The comping and drums are made up."""
    path = choice(sorted(data.glob("weimar/mcsv_beat/*.csv")))
    beats = read_table(path)
    times = np.array([float(beat["onset"]) for beat in beats])
    if not (passage := regular_passage(times, np.flatnonzero([beat["beat"] == "1" for beat in beats]))):
        return None
    score, (first, bars, meter) = timed_score(times, *passage), passage
    beats = beats[first : first + bars * meter]
    if not 50 < score.tempo < 235 or not all(re.match("[A-G]", beat["chord"]) for beat in beats):
        return None
    score.looseness = uniform(0.004, 0.014)
    bass = [int(beat["bass"]) for beat in beats] if score.tempo > 95 and all(beat.get("bass", "").isdigit() for beat in beats) else None
    swing = choice([0.5, 0.66]) if score.tempo < 95 else uniform(0.57, 0.7)
    add_rhythm_section(score, Changes([beat["chord"] for beat in beats], meter), swing, bass if random() < 0.6 else None)
    solo = read_table(next(data.glob(f"weimar/mcsv_melody/{path.name.split('_FINAL')[0]}_FINAL*")))
    places = np.interp([float(note["onset"]) for note in solo], times, np.arange(len(times))) - first
    notes = [(at, float(note["duration"]) * score.tempo / 60, int(float(note["pitch"]))) for at, note in zip(places, solo)]
    add_soloist(score, choice([0, 0, 26, 11, 56, 57, 59, 65, 66, 66, 71]), notes)
    score.notes, score.sung = ([note for note in notes if -0.1 < note[0] < len(beats)] for notes in (score.notes, score.sung))
    return score
