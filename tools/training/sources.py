"""Scores from other people's work: MMA's accompaniment styles, game MIDI and drummers' performances."""

import copy
import csv
import io
import re
import struct
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from random import choice, random, uniform

from mido import KeySignatureError

from compose import BARS, Harmony, add_band, add_lead
from score import follows_its_grid, read_midi, starts_on_a_downbeat

NAMES = "C Db D Eb E F Gb G Ab A Bb B".split()
# MMA's styles carry no tempo. The first pattern that matches a style's file gives its range.
TEMPOS = [
    ("vien|fast.*waltz|jazzwaltz|frenchwaltz", 130, 195),
    ("waltz|34", 84, 165),
    ("bebop|fast|quickstep|jive|dixie|charleston|gypsy|twi", 150, 220),
    ("slow|ballad|bald|lullaby|hymn|ambient|serenade|trip|spiritual", 58, 96),
    ("dnb", 160, 180),
    ("hip|funk|16|rb|r\\+b|soul|reggae", 80, 118),
    ("techno|trance|rave|house|dance|disco", 115, 145),
    ("swing|jazz|bigband|bog|foxtrot|broadway", 95, 200),
    ("", 88, 155),
]


@cache
def grooves():
    found = []
    for path in sorted(Path("/usr/share/mma/lib").glob("*/*.mma")):
        text = path.read_text(errors="ignore")
        time = re.search(r"^\s*Time\s+([34])(/4)?\s", text, re.M | re.I)
        names = [
            n for n in re.findall(r"^DefGroove\s+(\S+)", text, re.M | re.I) if not re.search("intro|end|fill", n, re.I)
        ]
        if time and names and not re.search("68|metronome|count|none|ending|intro", path.stem.replace("country", "")):
            # Jazz is the hardest of these styles to follow, so it is drawn more often.
            found += [(path, int(time[1]), names)] * (3 if re.search("jazz|swing|bop|blues", path.stem) else 1)
    return found


def accompaniment(_data):
    path, meter, names = choice(grooves())
    harmony, lines = Harmony(meter), [f"Use {path}"]
    for bar in range(BARS):
        if bar % 8 == 0:
            lines.append(f"Groove {choice(names)}")
        symbols = []
        for beat in range(meter):
            root, third, *rest = harmony.chord(bar * meter + beat, 0)
            minor, seventh = (third - root) % 12 == 3, {10: "7", 11: "M7"}.get((rest[-1] - root) % 12, "")
            symbols.append(NAMES[root] + "m" * minor + seventh)
        lines.append(" ".join("/" if i and s == symbols[i - 1] else s for i, s in enumerate(symbols)))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "song.mma").write_text("\n".join(lines) + "\n")
        if subprocess.run(["mma", "song.mma"], cwd=folder, capture_output=True).returncode:
            return None
        score = read_midi(io.BytesIO(Path(folder, "song.mid").read_bytes()))
    score.tempo = next(uniform(low, high) for pattern, low, high in TEMPOS if re.search(pattern, path.stem))
    score.meter, score.rubato, score.looseness = meter, choice([0, 0.008, 0.02]), uniform(0.002, 0.014)
    late = sum(0.6 < note[0] % 1 < 0.72 for note in score.notes) > sum(
        0.45 < note[0] % 1 < 0.55 for note in score.notes
    )
    add_lead(score, harmony, uniform(0.58, 0.68) if late else 0.5, sung=0.45)
    return score


def midi_lumps(wad):
    count, table = struct.unpack_from("<ii", wad, 4)
    lumps = (
        wad[start : start + size] for start, size, _ in struct.iter_unpack("<ii8s", wad[table : table + 16 * count])
    )
    return [lump for lump in lumps if lump.startswith(b"MThd")]


@cache
def game_scores(data):
    files = [path.read_bytes() for path in sorted(data.glob("midi/**/*.mid"))]
    files += [lump for path in sorted(data.glob("midi/**/*.wad")) for lump in midi_lumps(path.read_bytes())]
    scores = []
    for content in files:
        try:
            score = read_midi(io.BytesIO(content))
        except (OSError, EOFError, ValueError, KeyError, KeySignatureError):
            continue
        if follows_its_grid(score) and 60 <= score.tempo <= 200:
            score.bars_known = starts_on_a_downbeat(score)
            scores.append(score)
    return scores


def game(data):
    score = copy.copy(choice(game_scores(data)))
    score.tempo *= uniform(0.9, 1.1)
    score.rubato, score.looseness = choice([0, 0, 0.01, 0.03]), uniform(0, 0.012)
    return score


@cache
def performances(data):
    with open(data / "groove/info.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["time_signature"] == "4-4" and row["beat_type"] == "beat"]
    return [row for row in rows if float(row["duration"]) > 24 and 55 < int(row["bpm"]) < 220]


def drummer(data):
    row = choice(performances(data))
    score = read_midi(io.BytesIO((data / "groove" / row["midi_filename"]).read_bytes()))
    first = 4 * int(uniform(0, max(0, score.notes[-1][0] / 4 - BARS)))
    # The kit that was recorded puts the edge of its hi-hat outside General MIDI.
    edge = {22: 42, 26: 46, 58: 43}
    score.notes = [
        (at - first, n, c, edge.get(p, p), v) for at, n, c, p, v in score.notes if first - 0.1 < at < first + 4 * BARS
    ]
    score.meter, score.rubato, score.looseness = 4, choice([0, 0.01]), 0.005
    if random() < 0.9:
        harmony, swing = Harmony(4), 0.65 if re.search("swing|shuffle|^jazz$", row["style"]) else 0.5
        score.amplified = bool(re.search("rock|punk", row["style"])) and random() < 0.5
        add_band(score, harmony, swing, texture="power" if score.amplified else None)
        add_lead(score, harmony, swing)
    return score
