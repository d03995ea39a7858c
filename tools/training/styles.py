"""Drum patterns of popular styles, each at the tempo that its listeners count."""

from random import choice, choices, gauss, randint, random, uniform

from compose import (
    BARS,
    GUITARS,
    KEYS,
    SYNTHS,
    Harmony,
    accompany,
    add_band,
    add_lead,
    add_part,
    add_soloist,
    melody,
    rhythm,
    swung,
)
from score import DRUMS, Score

FOUR, EIGHTHS, SIXTEENTHS, OFFBEATS = "x...x...x...x...", "x.x.x.x.x.x.x.x.", "x" * 16, "..x...x...x...x."
BACKBEAT, THREE, NONE = "....x.......x...", "........x.......", "." * 16

# name: (share, tempo range, electronic, kicks, snares, hats). A '?' is struck in some songs and not in others.
STYLES = {
    "house": (5, (112, 155), True, [FOUR], [BACKBEAT, BACKBEAT, NONE], [OFFBEATS, SIXTEENTHS, "?.x??.x??.x??.x?"]),
    "hardcore": (3, (150, 205), True, [FOUR], [BACKBEAT, NONE], [OFFBEATS, EIGHTHS]),
    "drum and bass": (
        3,
        (162, 182),
        True,
        ["x.........x.....", "x.?...?...x?..?."],
        [BACKBEAT, "....x..?.?..x..?"],
        [EIGHTHS, "x.x?x.x?x?x.x.x?"],
    ),
    "breaks": (2, (105, 142), True, ["x.??..?.?.x?..?."], [BACKBEAT, "....x..?.?..x..?"], [EIGHTHS, SIXTEENTHS]),
    "hip hop": (
        5,
        (78, 112),
        True,
        ["x.??...??.x?.???", "x..?..??x.??..?."],
        [BACKBEAT],
        [EIGHTHS, EIGHTHS, "x.x?x.x?x.x?x.x?"],
    ),
    "synth pop": (3, (100, 200), True, ["x.....?.x.?...?.", "x..?..?...x..?..", "x..x..x...?..?.."], [BACKBEAT], [EIGHTHS, SIXTEENTHS, FOUR]),
    "punk": (3, (150, 205), False, ["x.......x.x.....", "x.?...?.x.?...?."], [BACKBEAT], [EIGHTHS, FOUR]),
    "dubstep": (2, (136, 150), True, ["x.....?...?...?."], [THREE], [EIGHTHS, FOUR]),
    "dembow": (1, (86, 108), True, [FOUR], ["...x..x....x..x."], [EIGHTHS, NONE]),
    "disco": (2, (104, 135), False, [FOUR], [BACKBEAT], [OFFBEATS, SIXTEENTHS, EIGHTHS]),
    "rock": (7, (84, 175), False, ["x.?...?.x.?...?.", "x.....x.?.x...?."], [BACKBEAT], [EIGHTHS, EIGHTHS, FOUR]),
    "metal": (
        3,
        (90, 200),
        False,
        [SIXTEENTHS, EIGHTHS, "x.??..??x.??..??", "x.......x.x....."],
        [BACKBEAT],
        [FOUR, EIGHTHS],
    ),
    "slow jam": (2, (58, 84), True, ["x..?..??x.??...?"], [BACKBEAT], [SIXTEENTHS, "x.x?x.x?x?x.x.x?"]),
    "ballad": (
        6,
        (55, 86),
        False,
        ["x.....??x.?...?.", "x..?...xx......?"],
        [BACKBEAT],
        [EIGHTHS, EIGHTHS, SIXTEENTHS],
    ),
    "reggae": (2, (66, 100), False, [BACKBEAT, FOUR, "x......?x.?....."], [BACKBEAT], [EIGHTHS, "x.xxx.xxx.xxx.xx"]),
    "shuffle": (3, (56, 170), False, ["x.....?.x.....?.", FOUR], [BACKBEAT], [EIGHTHS, "x...x.x.x...x.x."]),
    "two-step": (1, (85, 130), False, [FOUR], [OFFBEATS], [NONE, EIGHTHS, SIXTEENTHS]),
}


def strikes(pattern):
    return [i / 4 for i, mark in enumerate(pattern) if mark == "x" or (mark == "?" and random() < 0.35)]


def add_drums(score, kicks, snares, hats, place):
    """Two-bar loops, with a crash on some phrases' first beat and a fill before it."""
    voices = [
        (choice([35, 36]), kicks, 110),
        (choice([38, 40, 38, 39, 37]), snares, 108),
        (choice([42, 42, 42, 46, 51, 69]), hats, 75),
    ]
    loops = [(pitch, [strikes(pattern), strikes(pattern)], loudness) for pitch, pattern, loudness in voices]
    if random() < 0.4:
        loops.append((choice([54, 56, 62, 63, 64, 70, 75]), [rhythm(4, 4, 0.6, 1)] * 2, 70))
    if random() < 0.25:
        loops.append((choice([46, 46, 42]), [choice([[0.5, 1.5, 2.5, 3.5], [3.5], rhythm(4, 4, 0.5, 1)])] * 2, 70))
    lean = uniform(-12, 20)
    for bar in range(BARS):
        start = bar * score.meter
        fill = score.meter - (choice([1, 1, 2, 4]) if bar % 4 == 3 and random() < 0.4 else 0)
        for pitch, bars, loudness in loops:
            for at in bars[bar % 2]:
                if at < fill:
                    score.notes.append(
                        (place(start + at), 0.2, DRUMS, pitch, loudness - lean * (at % 1 > 0) + gauss(0, 5))
                    )
        for step in range(max(fill, 0) * 4, score.meter * 4):
            if random() < 0.75:
                score.notes.append(
                    (place(start + step / 4), 0.2, DRUMS, choice([38, 38, 48, 45, 43]), uniform(70, 110))
                )
        if bar % 4 == 0 and random() < 0.45:
            score.notes.append((start, 1, DRUMS, choice([49, 57]), 100))


def popular(name=None):
    name = name or choices(list(STYLES), [style[0] for style in STYLES.values()])[0]
    _, tempos, electronic, kicks, snares, hats = STYLES[name]
    score = Score(uniform(*tempos), 3 if random() < 0.05 else 4, electronic=electronic)
    if not electronic:
        score.rubato, score.looseness = choice([0, 0.006, 0.015]), uniform(0.002, 0.012)
    swing = uniform(0.62, 0.7) if name == "shuffle" else 0.5
    lilt = uniform(0.54, 0.67) if name in ("hip hop", "reggae", "house") and random() < 0.35 else 0.5
    triplets = name == "shuffle" and score.tempo < 90 and random() < 0.7
    hat = "xxx." * 4 if triplets else choice(hats)
    add_drums(score, choice(kicks), choice(snares), hat, lambda at: swung(swung(2 * at, lilt) / 2, swing))
    harmony = Harmony(score.meter)
    if triplets:
        add_part(
            score,
            choice(KEYS + GUITARS),
            accompany(harmony, [[i / 3 for i in range(3 * score.meter)]], 55, choice(["block", "arpeggio"]), 0.8),
            5,
        )
    heavy = name in ("metal", "punk") or (name == "rock" and randint(0, 1))
    skank = [at + 0.5 for at in range(score.meter)] if name in ("reggae", "two-step") else None
    programs = [27, 28, 29, 30, 30] if heavy else SYNTHS + KEYS[3:] if electronic else KEYS + GUITARS
    score.amplified = heavy and random() < 0.7
    add_band(score, harmony, swing, programs, skank, "power" if heavy else None)
    add_lead(score, harmony, swing, sung=0.9 if name == "hip hop" else 0.55)
    return score


def drum_loop():
    """Drums alone, or over one bass note. Nothing but their pattern says how fast to count."""
    _, tempos, electronic, kicks, snares, hats = choices(list(STYLES.values()), [style[0] for style in STYLES.values()])[0]
    if random() < 0.5:
        tempos, kicks, snares, hats = (85, 170), ["x.......x.......", "x.......x.?....."], [BACKBEAT], [EIGHTHS]
    score = Score(uniform(*tempos), 4, electronic=electronic, bars_known=False, drum_decibels=22)
    add_drums(score, choice(kicks), choice(snares), choice(hats), lambda at: at)
    add_part(score, choice([33, 35, 38]), [(4 * bar, 2, 40) for bar in range(BARS)])
    return score


def bass_line():
    """A bass with little or nothing over it, which is the sound that is most easily taken for a kick."""
    score, harmony = Score(uniform(85, 160), 4, electronic=random() < 0.7, bars_known=False), Harmony(4)
    line = choice([[0.5, 1.5, 2.5, 3.5], rhythm(4, 2, 1, random()), rhythm(4, 4, 0.7, random())])
    add_part(score, randint(32, 39), accompany(harmony, [line], randint(26, 36), choice(["root", "line"]), uniform(0.2, 1)))
    if random() < 0.6:
        add_part(score, choice(KEYS + GUITARS + SYNTHS), accompany(harmony, [choice([[0], [0, 1, 2, 3]])], 52, "block", 1))
    return score


def riff():
    """Funk and its kin: the kick, the bass and the chords share a figure that lands a sixteenth before many of the beats."""
    score = Score(uniform(84, 135), 4, electronic=random() < 0.6, looseness=choice([0, 0.006]))
    chances = [0.25, 0.06, 0.3, 0.55]
    figure = [[i / 4 for i in range(16) if random() < (chances[i % 4] if i else first)] or [0] for first in (1, 0.6)]
    kicks = "".join("x" if i / 4 in figure[0] else "." for i in range(16))
    add_drums(score, kicks, choice([BACKBEAT, NONE, NONE, "....x......x...."]), choice([NONE, EIGHTHS, SIXTEENTHS]), lambda at: at)
    harmony, bars = Harmony(4), choice([figure[:1], figure])
    add_part(score, choice([33, 34, 36, 38, 39]), accompany(harmony, bars, 29, choice(["root", "line"]), uniform(0.4, 1)))
    chords = accompany(harmony, choice([bars, [[0]], [rhythm(4, 4, 0.6, 0.8)]]), randint(48, 60), "block", uniform(0.3, 1))
    add_part(score, choice(SYNTHS + KEYS + GUITARS), chords)
    add_lead(score, harmony, sung=0.4)
    return score


def add_rhythm_section(score, harmony, swing, bass=None):
    """A walking bass, comping off the beat, and a ride cymbal or brushes. `bass` may give a pitch for each beat."""
    meter, score.drum_decibels = score.meter, -1
    stride, walk = choice([1, 1, 2]) if meter == 4 else choice([1, 3]), []
    for beat in range(0, BARS * meter, stride):
        chord, goal = harmony.chord(beat, 29), harmony.chord(beat + stride, 29)[0]
        leads_on = (beat + stride) % meter == 0 and random() < 0.6
        passing = goal + choice([-1, 1, 7]) if leads_on else choice(chord) + choice([0, 12])
        walk.append((beat, stride * 0.95, passing if beat % meter else chord[0]))
    add_part(score, choice([32, 32, 32, 0]), [(beat, 0.95, pitch) for beat, pitch in enumerate(bass)] if bass else walk)
    comping = [rhythm(meter, 2, uniform(0.3, 0.7), uniform(0.4, 1)) for _ in range(BARS)]
    # A chord on the last eighth of a bar, or on its last beat, is already the next bar's.
    early, held = choice([0.5, 0.5, 1]), uniform(0.3, 1.5)
    stabs = [bar * meter + at - 0.5 * (at == 0 < bar and random() < 0.4) for bar in range(BARS) for at in comping[bar]]
    chords = [(swung(at, swing), held, pitch) for at in stabs for pitch in harmony.chord(at + early, 52)]
    add_part(score, choice([0, 0, 0, 26, 11, 16, 61]), chords)
    if random() < 0.4:
        strokes = range(1, BARS * meter, choice([1, 2]) if meter == 4 else 1)
        add_part(score, choice([0, 24, 25, 26, 105]), [(at, 0.4, pitch) for at in strokes for pitch in harmony.chord(at, 50)])
    cymbal, force = choice([51, 51, 59, 42, 69]), uniform(35, 80)
    backbeat, backbeat_chance = choice([37, 38]), choice([0, 0, 0.9])
    for beat in range(BARS * meter if random() < 0.75 else 0):
        weak = beat % meter % 2
        hits = [
            (0, cymbal, 1),
            (0, 44, weak),
            (swing, cymbal, weak * 0.8),
            (swing, 38, 0.2),
            (swing, 36, 0.08),
            (0, 38, 0.06),
            (0, backbeat, weak * backbeat_chance),
        ]
        score.notes += [
            (beat + at, 0.5, DRUMS, pitch, force * uniform(0.7, 1.1)) for at, pitch, chance in hits if random() < chance
        ]


def jazz():
    """A small group, with a soloist who plays behind the beat."""
    meter, tempo = choice([4, 4, 3]), choice([uniform(55, 90), uniform(95, 160), uniform(140, 225)])
    score = Score(tempo, meter, rubato=choice([0.008, 0.015, 0.03]), looseness=uniform(0.008, 0.02))
    harmony, swing = Harmony(meter, restless=0.3), choice([0.5, 0.6, 0.64, 0.67, 0.7])
    harmony.size = 4
    add_rhythm_section(score, harmony, swing)
    drag = uniform(0, 0.05) * tempo / 60
    solo = melody(
        harmony, 2 if tempo > 120 else choice([3, 4, 6]), uniform(0.6, 1), swing if tempo > 120 else 0.5, rests=0.1
    )
    add_soloist(
        score,
        choice([0, 0, 26, 56, 59, 65, 66, 66]),
        [(at + drag + gauss(0, 0.03), length, pitch) for at, length, pitch in solo],
    )
    return score
