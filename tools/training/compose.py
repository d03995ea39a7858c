"""Random harmony, melodies and accompaniments, with the habits that tell a listener where the bar is."""

from random import choice, choices, gauss, randint, random, uniform

from score import DRUMS, Score

MAJOR, MINOR = (0, 2, 4, 5, 7, 9, 11), (0, 2, 3, 5, 7, 8, 10)
MIXOLYDIAN, TWELVE_BARS = (0, 2, 4, 5, 7, 9, 10), (0, 3, 0, 0, 3, 3, 0, 0, 4, 3, 0, 4)
BARS = 40
KEYS = [0, 0, 0, 1, 2, 4, 5, 7, 16, 17, 18]
GUITARS = [24, 25, 25, 26, 27, 27, 28, 29, 30]
SYNTHS = [38, 50, 62, 80, 81, 81, 84, 87, 89, 90, 95, 45, 55]
STRINGS = [40, 41, 42, 48, 48, 48, 49, 44, 45]
WINDS = [56, 57, 60, 61, 68, 69, 70, 71, 73]
LEADS = [0, 11, 22, 26, 27, 29, 30, 40, 53, 56, 59, 64, 65, 66, 66, 71, 73, 80, 81]


class Harmony:
    """A key and a chord for every beat. Chords change on bar lines, and sometimes within a bar."""

    def __init__(self, meter, restless=0.15):
        self.tonic, self.scale, self.meter = randint(0, 11), choice([MAJOR, MAJOR, MINOR]), meter
        hold, loop = choices([1, 2, 4, 16], [12, 5, 2, 1])[0], choice([4, 4, 8, 8, 16])
        self.size, restless = choice([3, 3, 4]), choice([0, restless, 3 * restless])
        degrees, degree = [], 0
        for beat in range(meter * loop * hold):
            inner = 1 if beat % meter == 2 else 0.25
            if beat and (beat % (meter * hold) == 0 or random() < restless * inner / hold):
                degree = (degree + choice([3, 3, 3, 4, 4, 1, 1, 5, 5, 6, 2])) % 7
            degrees.append(degree)
        if random() < 0.15:
            degrees = [degree for degree in TWELVE_BARS for _ in range(meter)]
            self.scale, self.size = MIXOLYDIAN, 4
        self.degrees = (degrees * BARS)[: BARS * meter + 8]

    def pitch(self, step):
        return self.tonic + 12 * (step // 7) + self.scale[step % 7]

    def chord(self, beat, lowest):
        """The chord's pitches, root first, each in the octave from `lowest`."""
        degree = self.degrees[int(beat)]
        return [lowest + (self.pitch(degree + 2 * i) - lowest) % 12 for i in range(self.size)]


def rhythm(meter, parts, density, syncopation):
    """Onsets in one bar, likelier on strong places unless syncopated."""
    onsets = []
    for step in range(meter * parts):
        strong = 2.2 if step == 0 else 1.5 if step == 2 * parts else 1.1 if step % parts == 0 else 0
        weight = strong or (0.6 if 2 * step % parts == 0 or step % parts == 2 else 0.25)
        if random() < density * (weight * (1 - syncopation) + 0.6 * syncopation):
            onsets.append(step / parts)
    return onsets or [0]


def swung(beat, swing):
    """Moves the half of each beat to the fraction `swing`."""
    whole, part = divmod(beat, 1)
    return whole + (part * 2 * swing if part < 0.5 else swing + (part - 0.5) * 2 * (1 - swing))


def melody(harmony, parts, syncopation, swing=0.5, rests=0.25):
    """(beat, length, pitch) in phrases that reuse a few rhythms and end on a long note."""
    meter, density = harmony.meter, choice([0.4, 0.6, 0.8, 1.2, 3])
    motifs = [rhythm(meter, parts, density * uniform(0.6, 1.2), syncopation) for _ in range(choice([2, 4, 12]))]
    notes, step, phrase, legato = [], randint(32, 40), choice([2, 4, 4]), choice([0.6, 0.9, 1, 1])
    # Most tunes lead into their bar or come in after it, so the entry of a melody says little about where the bar is.
    entries = [choice([-2, -1.5, -1, -1, -0.5, 0, 0, 0.5, 1]) for _ in range(choice([1, 2, 6]))]
    for first in range(0, BARS, phrase):
        if random() < rests:
            continue
        onsets = [bar * meter + at for bar in range(first, first + phrase) for at in motifs[bar % len(motifs)]]
        close = (first + phrase - 1) * meter + choice([0, 0, 1, 2, meter])
        entry, pace = max(0, first * meter + choice(entries)), choice([0.5, 0.5, 1])
        pickup = [entry + i * pace for i in range(4) if entry + i * pace < first * meter]
        onsets = [at for at in pickup + onsets if max(entry, notes[-1][0] + 0.2 if notes else 0) <= at <= close]
        for at, following in zip(onsets, onsets[1:] + [min(close + 2, (first + phrase) * meter + 0.25)]):
            step += choice([-2, -1, -1, 0, 1, 1, 2, 3, -3]) + (step < 32) - (step > 42)
            if following - at >= 1 or at % 1 == 0:
                step -= (step - harmony.degrees[int(at + 0.5 * (syncopation > 0.3))]) % 7 in (1, 3, 5)
            notes.append((swung(at, swing), (following - at) * legato, harmony.pitch(step)))
    return notes


def add_part(score, program, notes, accent=0):
    """Puts (beat, length, pitch) on a free channel."""
    used = {DRUMS, *score.programs, *(note[2] for note in score.notes)}
    channel = next((c for c in range(16) if c not in used), 15)
    score.programs[channel], loudness = program, uniform(60, 100)
    for at, length, pitch in notes:
        stress = accent * ((at % score.meter == 0) + (at % 1 == 0))
        score.notes.append((at, length, channel, pitch, loudness + stress + gauss(0, 7)))


def add_soloist(score, program, notes):
    """A lead that stands well in front of the band: a SoundFont's, or a horn that slides and swells as a singer does."""
    if random() < 0.5:
        score.sung, score.voice_decibels = [(at, length, pitch + 5) for at, length, pitch in notes], 4
    else:
        score.volumes = {channel: uniform(55, 100) for channel in score.programs}
        add_part(score, program, notes)


def add_lead(score, harmony, swing=0.5, sung=0.6):
    parts = 2 if swing > 0.5 or score.tempo > 125 else choice([2, 4])
    if random() < sung:
        score.sung = melody(harmony, parts, uniform(0.2, 1), swing)
    if random() < 0.45:
        add_part(
            score, choice(LEADS), melody(harmony, choice([parts, parts, 3 if swing > 0.5 else 4]), random(), swing)
        )


def accompany(harmony, onsets, lowest, texture, legato, swing=0.5):
    """Repeats `onsets` (a list of bars) as block chords, power chords, a bass line or an arpeggio."""
    notes, order, meter = [], [0] + [randint(0, 5) for _ in range(choice([1, 3, 7]))], harmony.meter
    for bar in range(BARS):
        pattern = onsets[bar % len(onsets)]
        for i, (at, following) in enumerate(zip(pattern, pattern[1:] + [meter])):
            chord, pick = harmony.chord(bar * meter + at, lowest), order[i % len(order)]
            pitches = {
                "block": chord,
                "power": [chord[0], chord[0] + 7, chord[0] + 12],
                "root": chord[:1],
                "line": [chord[0] + [0, 0, 7, 12, 0, -2][pick]],
                "arpeggio": [chord[pick % 3] + 12 * (pick // 3)],
            }[texture]
            notes += [(swung(bar * meter + at, swing), (following - at) * legato, pitch) for pitch in pitches]
    return notes


def push(notes, meter, early):
    """Plays the notes of some strong beats `early`, tied over, as popular music does. It recurs every two bars."""
    places = {place for place in range(0, 2 * meter, choice([1, 2, 2])) if random() < (0.55 if place else 0.35)}
    return [
        (at - early, length + early, pitch) if at and at % (2 * meter) in places else (at, length, pitch)
        for at, length, pitch in notes
    ]


def strum(notes, seconds_per_beat):
    """Spreads each chord over the strings, downwards on the beat and upwards off it."""
    gap = uniform(0.0005, 0.002) / seconds_per_beat
    return [
        (at + gap * (pitch + octave - 58) * (1 if at % 1 == 0 else -1), length, pitch + octave)
        for at, length, pitch in notes
        for octave in (-12, 0)
    ]


def add_band(score, harmony, swing=0.5, programs=KEYS + GUITARS, chords=None, texture=None):
    """A bass and one to three chordal parts. `chords` fixes the rhythm of the first."""
    parts = 2 if swing > 0.5 or score.tempo > 150 else choice([2, 4])

    early = 1 - swing if parts == 2 else choice([0.25, 0.5])
    pushed = (lambda notes: push(notes, score.meter, early)) if random() < 0.35 else list

    def pattern():
        if parts == 4 and random() < 0.12:
            # Threes against the beat, which sound like a tempo of their own until the bar brings them back.
            step, span = choice([0.75, 0.75, 1.5]), choice([1, 2]) * score.meter
            onsets = [i * step for i in range(int((span - 0.4) / step) + 1)]
            return [[at - start for at in onsets if 0 <= at - start < score.meter] for start in range(0, span, score.meter)]
        even = choice([1, 2, 2, parts])
        steady = [[i / even for i in range(score.meter * even)]]
        loose = [rhythm(score.meter, parts, uniform(0.3, 1), random()) for _ in range(choice([1, 2, 2, 4]))]
        return choice([steady, loose, loose, loose])

    if random() < 0.9:
        bass = choice([38, 39, 38, 81, 35, 80] if score.electronic else [32, 33, 33, 34, 35, 36])
        line = (
            choice([[[0.5, 1.5, 2.5, 3.5][: score.meter]], [[0]]])
            if score.electronic and random() < 0.35
            else pattern()
        )
        add_part(score, bass, pushed(accompany(harmony, line, 29, choice(["root", "line"]), uniform(0.5, 1), swing)), 3)
    for _ in range(randint(1, 3)):
        if chords or texture or random() < 0.7:
            kind = texture or ("block" if chords else choice(["block", "block", "arpeggio", "line"]))
            legato = 0.2 if chords else uniform(0.4, 2 if kind == "arpeggio" else 1)
            notes = accompany(
                harmony, [chords] if chords else pattern(), 40 if texture else randint(48, 62), kind, legato, swing
            )
            program, notes = choice(programs), pushed(notes)
            add_part(
                score,
                program,
                strum(notes, 60 / score.tempo) if program in GUITARS and kind == "block" else notes,
                uniform(0, 8),
            )
        else:
            add_part(
                score, choice([48, 49, 50, 52, 89, 16, 91]), accompany(harmony, [[0]], randint(48, 62), "block", 1)
            )
        chords = texture = None


def classical():
    """Piano, chamber or orchestral writing: no drums, free tempo."""
    meter, parts = choice([3, 4, 4]), choice([2, 2, 4, 4, 3])
    tempo = uniform(52, 145) if parts > 2 else uniform(65, 185)
    score = Score(tempo, meter, rubato=choice([0.015, 0.03, 0.05, 0.08]), looseness=uniform(0.005, 0.02))
    harmony = Harmony(meter, restless=0.3)
    palette = choice(
        [[0], [0], [6], [24], STRINGS, STRINGS, STRINGS + WINDS, STRINGS + WINDS, [0, 0, 40, 42], [19, 52]]
    )
    add_part(
        score, choice(palette), [(a, b, p + 5) for a, b, p in melody(harmony, parts, 0, rests=0.05)], uniform(0, 6)
    )
    beats, runs = list(range(meter)), [i / parts for i in range(meter * parts)]
    bass = [choice([[0], [0, 2], beats, rhythm(meter, 2, 0.7, 0)]) for _ in range(choice([1, 4, 8]))]
    add_part(
        score,
        choice(palette),
        accompany(harmony, bass, randint(36, 43), choice(["root", "arpeggio"]), uniform(0.5, 1)),
        4,
    )
    for _ in range(randint(0, 2)):
        onsets, texture = choice(
            [
                (runs, "arpeggio"),
                (runs, "arpeggio"),
                (beats[1:], "block"),
                (beats, "block"),
                ([0], "block"),
                ([i / 2 for i in range(2 * meter)], "block"),
                (None, None),
            ]
        )
        if onsets:
            notes = accompany(
                harmony, [onsets], randint(48, 58), texture, uniform(0.5, 2 if texture == "arpeggio" else 1)
            )
        else:
            notes = [(a, b, p - 7) for a, b, p in melody(harmony, parts, 0, rests=0.15)]
        add_part(score, choice(palette), notes, uniform(0, 6))
    return score


def unaccompanied():
    """A singer with a guitar or a piano, straight or shuffled."""
    meter, swing = choice([4, 4, 4, 3]), choice([0.5, 0.5, uniform(0.6, 0.7)])
    score = Score(uniform(60, 150), meter, rubato=uniform(0.005, 0.035), looseness=uniform(0.005, 0.018))
    score.voice_decibels = 3
    harmony, program = Harmony(meter), choice([0, 24, 25, 25, 26, 27])
    bass = choice([[0, 2], list(range(meter)), [i / 2 for i in range(2 * meter)]])
    add_part(
        score, program, accompany(harmony, [bass], 40, choice(["root", "line", "power"]), uniform(0.5, 1), swing), 8
    )
    upper = [rhythm(meter, 2, uniform(0.6, 1.6), random()) for _ in range(choice([1, 2, 8]))]
    if random() < 0.3:
        # The thumb plays the strong beats, and the chords answer on the weak ones.
        upper = [choice([[1, 3], [1, 1.5, 3, 3.5]]) if meter == 4 else [1, 2]]
    add_part(score, program, accompany(harmony, upper, 54, choice(["block", "arpeggio"]), uniform(0.6, 1.5), swing), 4)
    add_lead(score, harmony, swing, sung=0.85)
    return score


def ballad():
    """A slow song with no drums, which moves in eighths or sixteenths and so invites being counted double."""
    score = Score(uniform(55, 84), 4, rubato=choice([0, 0.01, 0.03]), looseness=uniform(0.004, 0.016))
    harmony = Harmony(4, restless=0.3)
    add_band(score, harmony, programs=[0, 0, 4, 5, 24, 25, 25, 27])
    add_lead(score, harmony, sung=0.9)
    return score
