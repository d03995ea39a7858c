"""Blues and roots music, whose stresses fall between the strong beats and whose changes come early."""

from random import choice, gauss, randint, random, uniform

from compose import BARS, MIXOLYDIAN, TWELVE_BARS, Harmony, add_part, strum, swung
from score import Score
from styles import BACKBEAT, EIGHTHS, FOUR, add_drums

# Semitones above the root, for each eighth of two bars.
BOOGIES = [
    [0, 0, 4, 4, 7, 7, 9, 9, 10, 10, 9, 9, 7, 7, 4, 4],
    [0, 0, 4, 4, 7, 7, 9, 7] * 2,
    [0, 0, 12, 12, 10, 10, 7, 7] * 2,
    [0, 0, 0, 0, 0, 0, 3, 5] * 2,
    [0, 0, 7, 7, 0, 0, 7, 10] * 2,
    [0] * 16,
]
PENTATONIC = [0, 3, 5, 7, 10]


def calls(harmony, swing, first_bar, lowest):
    """A phrase in every four bars. It starts high and off the beat, or ahead of its bar, and falls to rest."""
    notes = []
    for bar in range(first_bar, BARS, 4):
        at, end, step = 4 * bar + choice([-1.5, -1, -1, -0.5, 0.5, 1, 1.5]), 4 * bar + choice([4, 4, 3.5, 6, 8]), randint(4, 8)
        while at <= end:
            length = choice([0.5, 0.5, 0.5, 1, 1.5]) if at < end else 1.5
            notes.append((swung(at, swing) + gauss(0.02, 0.04), length * 0.9, lowest + harmony.tonic + 12 * (step // 5) + PENTATONIC[step % 5]))
            at, step = at + length, max(0, step + choice([-2, -1, -1, 0, 1]))
    return [note for note in notes if note[0] > 0]


def blues():
    score = Score(choice([uniform(56, 90), uniform(80, 135), uniform(110, 180)]), 4, rubato=uniform(0.008, 0.035), looseness=uniform(0.006, 0.02))
    harmony, swing = Harmony(4), choice([0.5, uniform(0.58, 0.7), uniform(0.62, 0.7)])
    if random() < 0.8:
        harmony.scale, harmony.size = MIXOLYDIAN, 4
        harmony.degrees = [degree for degree in choice([TWELVE_BARS] * 4 + [[0]]) * (BARS + 2) for _ in range(4)]
    line, stride, early = choice(BOOGIES), choice([1, 1, 2]), choice([0, 0.5, 0.5, 1])
    guitar, is_band = choice([0, 24, 25, 25, 26, 27]), random() < 0.5
    eighths = [i / 2 for i in range(0, 8 * BARS, stride)]
    bass = [(at, harmony.chord(at, 28 if is_band else 38)[0] + line[int(2 * at) % 16]) for at in eighths]
    add_part(score, choice([32, 33]) if is_band else guitar, [(swung(at, swing), 0.4 * stride, pitch) for at, pitch in bass])
    if random() < 0.5:
        # A fifth that opens to a sixth on the backbeat.
        dyads = [(at, harmony.chord(at, 40)[0] + step) for at in eighths for step in (0, 9 if int(at) % 2 else 7)]
        add_part(score, guitar, [(swung(at, swing), 0.35, pitch) for at, pitch in dyads])
    chops = choice([[1, 3], [1, 3], [0.5, 1.5, 2.5, 3.5], [1, 1.5, 3, 3.5], [0, 1.5, 3.5], [1, 3.5], [3], [0, 1, 2, 3]])
    chords = [(4 * bar + at, choice([0.3, 0.3, 1])) for bar in range(BARS) for at in chops if random() < 0.85]
    notes = [(swung(at, swing), length, pitch) for at, length in chords for pitch in harmony.chord(at + early, 55)]
    add_part(score, choice([guitar, guitar, 0, 16, 22]), strum(notes, 60 / score.tempo))
    if random() < 0.85:
        score.sung, score.voice_decibels = calls(harmony, swing, 0, choice([50, 57, 62])), 3
    add_part(score, choice([guitar, 22, 27, 29, 66]), calls(harmony, swing, 2, 55))
    if is_band:
        add_drums(score, choice(["x.......x.......", "x.....?.x.....?.", FOUR]), BACKBEAT, choice([EIGHTHS, FOUR]), lambda at: swung(at, swing))
    return score
