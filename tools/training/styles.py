"""Drum patterns of popular styles, each at the tempo that its listeners count."""

from random import choice, choices, gauss, randint, random, uniform

from compose import BARS, GUITARS, KEYS, SYNTHS, Harmony, add_band, add_lead, rhythm, swung
from score import DRUMS, Score

FOUR, EIGHTHS, SIXTEENTHS, OFFBEATS = "x...x...x...x...", "x.x.x.x.x.x.x.x.", "x" * 16, "..x...x...x...x."
BACKBEAT, THREE, NONE = "....x.......x...", "........x.......", "." * 16

# name: (share, tempo range, electronic, kicks, snares, hats). A '?' is struck in some songs and not in others.
STYLES = {
    "house": (4, (112, 150), True, [FOUR], [BACKBEAT, BACKBEAT, NONE], [OFFBEATS, SIXTEENTHS, "?.x??.x??.x??.x?"]),
    "hardcore": (2, (150, 205), True, [FOUR], [BACKBEAT, NONE], [OFFBEATS, EIGHTHS]),
    "drum and bass": (3, (162, 182), True, ["x.........x.....", "x.?...?...x?..?."], [BACKBEAT, "....x..?.?..x..?"], [EIGHTHS, "x.x?x.x?x?x.x.x?"]),
    "breaks": (2, (105, 142), True, ["x.??..?.?.x?..?."], [BACKBEAT, "....x..?.?..x..?"], [EIGHTHS, SIXTEENTHS]),
    "hip hop": (5, (78, 112), True, ["x.??...??.x?.???", "x..?..??x.??..?."], [BACKBEAT], [EIGHTHS, EIGHTHS, "x.x?x.x?x.x?x.x?"]),
    "dubstep": (1, (136, 150), True, ["x.....?...?...?."], [THREE], [EIGHTHS, FOUR]),
    "dembow": (1, (86, 108), True, [FOUR], ["...x..x....x..x."], [EIGHTHS, NONE]),
    "disco": (2, (104, 135), False, [FOUR], [BACKBEAT], [OFFBEATS, SIXTEENTHS, EIGHTHS]),
    "rock": (4, (84, 175), False, ["x.?...?.x.?...?.", "x.....x.?.x...?."], [BACKBEAT], [EIGHTHS, EIGHTHS, FOUR]),
    "metal": (3, (90, 200), False, [SIXTEENTHS, EIGHTHS, "x.??..??x.??..??", "x.......x.x....."], [BACKBEAT], [FOUR, EIGHTHS]),
    "ballad": (3, (58, 86), False, ["x.....??x.?...?.", "x..?...xx......?"], [BACKBEAT], [EIGHTHS, EIGHTHS, SIXTEENTHS]),
    "reggae": (2, (66, 100), False, [BACKBEAT, FOUR, "x......?x.?....."], [BACKBEAT], [EIGHTHS, "x.xxx.xxx.xxx.xx"]),
    "shuffle": (3, (56, 170), False, ["x.....?.x.....?.", FOUR], [BACKBEAT], [EIGHTHS, "x...x.x.x...x.x."]),
    "two-step": (1, (85, 130), False, [FOUR], [OFFBEATS], [NONE, EIGHTHS, SIXTEENTHS]),
}


def strikes(pattern):
    return [i / 4 for i, mark in enumerate(pattern) if mark == "x" or (mark == "?" and random() < 0.35)]


def add_drums(score, kicks, snares, hats, place):
    """Two-bar loops, with a crash on some phrases' first beat and a fill before it."""
    voices = [(choice([35, 36]), kicks, 110), (choice([38, 40, 38, 39, 37]), snares, 108), (choice([42, 42, 42, 46, 51, 69]), hats, 75)]
    loops = [(pitch, [strikes(pattern), strikes(pattern)], loudness) for pitch, pattern, loudness in voices]
    if random() < 0.4:
        loops.append((choice([54, 56, 62, 63, 64, 70, 75]), [rhythm(4, 4, 0.6, 1)] * 2, 70))
    lean = uniform(-12, 20)
    for bar in range(BARS):
        start = bar * score.meter
        fill = score.meter - (choice([1, 1, 2, 4]) if bar % 4 == 3 and random() < 0.4 else 0)
        for pitch, bars, loudness in loops:
            for at in bars[bar % 2]:
                if at < fill:
                    score.notes.append((place(start + at), 0.2, DRUMS, pitch, loudness - lean * (at % 1 > 0) + gauss(0, 5)))
        for step in range(max(fill, 0) * 4, score.meter * 4):
            if random() < 0.75:
                score.notes.append((place(start + step / 4), 0.2, DRUMS, choice([38, 38, 48, 45, 43]), uniform(70, 110)))
        if bar % 4 == 0 and random() < 0.45:
            score.notes.append((start, 1, DRUMS, choice([49, 57]), 100))


def popular():
    name = choices(list(STYLES), [style[0] for style in STYLES.values()])[0]
    _, tempos, electronic, kicks, snares, hats = STYLES[name]
    score = Score(uniform(*tempos), 3 if random() < 0.05 else 4, electronic=electronic)
    if not electronic:
        score.rubato, score.looseness = choice([0, 0.006, 0.015]), uniform(0.002, 0.012)
    swing = uniform(0.62, 0.7) if name == "shuffle" else 0.5
    lilt = uniform(0.54, 0.67) if name in ("hip hop", "reggae", "house") and random() < 0.35 else 0.5
    add_drums(score, choice(kicks), choice(snares), choice(hats), lambda at: swung(swung(2 * at, lilt) / 2, swing))
    harmony = Harmony(score.meter)
    heavy = name == "metal" or (name == "rock" and randint(0, 1))
    skank = [at + 0.5 for at in range(score.meter)] if name in ("reggae", "two-step") else None
    programs = [29, 30, 30] if heavy else SYNTHS + KEYS[3:] if electronic else KEYS + GUITARS
    add_band(score, harmony, swing, programs, skank, "power" if heavy else None)
    add_lead(score, harmony, swing, sung=0.9 if name == "hip hop" else 0.55)
    return score
