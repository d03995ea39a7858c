"""Drum kits that never repeat: each drum is a recorded or synthesised stroke, retuned, shortened and equalised."""

import re
from collections import defaultdict
from functools import cache
from random import choice, gauss, randint, random, uniform
from xml.etree import ElementTree

import numpy as np
import soundfile
from scipy import signal

from features import FULL_RATE
from instruments import add_at, equalise, noise, sampler

# The General MIDI notes of each kind of drum. Any other note is "percussion".
NOTES = {
    "kick": (35, 36),
    "snare": (38, 40),
    "rim": (37,),
    "clap": (39,),
    "hat": (42, 44),
    "open": (46,),
    "tom": (41, 43, 45, 47, 48, 50),
    "ride": (51, 53, 59),
    "crash": (49, 52, 55, 57),
    "shaker": (54, 69, 70),
}
KIND_OF = defaultdict(lambda: "percussion", {note: kind for kind, notes in NOTES.items() for note in notes})
# The network's output for each kind that it reports.
OUTPUT_OF = {"kick": 0, "snare": 1, "rim": 1, "clap": 1, "hat": 2, "open": 2}
# The usual level of a stroke's first 50 ms, in dB against the kick's.
LEVELS = dict(kick=0, snare=-2, rim=-8, clap=-5, hat=-16, open=-16, tom=-4, ride=-19, crash=-13, shaker=-20, percussion=-12)
# The first pattern that matches the name of a Hydrogen instrument gives its kind.
NAMES = [
    (None, "roll|redo|swish|choke|sample|fx|zap|whistle|^stick$|cajon|^drum| drum [12]$"),
    ("kick", "kick|bass ?drum"),
    ("rim", "side stick|rim click|- stick"),
    ("snare", "snare"),
    ("clap", "clap|snaps"),
    ("open", "(hh|hat).*(op|free)|open|ohh"),
    ("hat", "hh|hat"),
    ("tom", "tom"),
    ("crash", "crash|splash|china|cymbal"),
    ("ride", "ride|paiste bell"),
    ("shaker", "shaker|maraca|tambourine"),
    ("percussion", "cowbell|conga|bongo|clave|wood|agogo|tone|bell"),
]
# The share of each kind that is synthesised in electronic music. Other music has a fifth of it.
SYNTHETIC = dict(kick=0.55, snare=0.4, clap=0.4, hat=0.4, open=0.4, tom=0.3)


def trimmed(sound):
    """From its attack on, at a level of 1."""
    start = max(0, np.argmax(np.abs(sound) > 0.08 * np.abs(sound).max()) - 12)
    sound = sound[start : start + int(1.5 * FULL_RATE)]
    return (sound / np.sqrt(np.sum(sound[:1200] ** 2) / 1200 + 1e-12)).astype(np.float32)


def recorded_drums(data):
    """Yields each instrument of Hydrogen's kits as its kind and its strokes, from soft to hard."""
    for path in sorted(data.glob("kits/**/drumkit.xml")):
        for instrument in ElementTree.parse(path).iterfind(".//{*}instrument"):
            name = (instrument.findtext("{*}name") or "").lower()
            kind = next((kind for kind, pattern in NAMES if re.search(pattern, name)), None)
            files = [path.parent / file.text for file in instrument.iterfind(".//{*}filename") if file.text]
            if kind and (files := [file for file in files if file.is_file()]):
                sounds = (soundfile.read(file, 80_000, dtype="float32", always_2d=True) for file in files)
                yield kind, [trimmed(signal.resample_poly(x.mean(1), FULL_RATE, rate)) for x, rate in sounds]


@cache
def library(data):
    drums = defaultdict(list)
    for kind, strokes in recorded_drums(data):
        # Whole recorded drums are nearer to what bands play than a SoundFont's are.
        drums[kind] += [strokes] * (3 if len(strokes) > 2 else 2)
    for note, sound in sampler().drum_strokes([*range(35, 58), 59, *range(60, 71), 75, 76]):
        if sound.std() > 1e-5:
            drums[KIND_OF[note]].append([trimmed(sound)])
    return drums


def log_uniform(low, high):
    return np.exp(uniform(np.log(low), np.log(high)))


def band_noise(length, low, high):
    return signal.lfilter(*signal.butter(choice([1, 2]), [low, high], "band", fs=FULL_RATE), noise(length))


def synthesise(kind):
    """A drum machine's stroke: falling sines, filtered noise and clashing square waves."""
    t = np.arange(FULL_RATE * 2 // 3) / FULL_RATE

    def fall(shortest, longest):
        return np.exp(-t / log_uniform(shortest, longest))

    def glide(hertz):
        return np.sin(2 * np.pi * np.cumsum(hertz) / FULL_RATE)

    if kind == "kick":
        body = glide(uniform(38, 70) + log_uniform(50, 900) * fall(0.005, 0.06)) * fall(0.03, 0.25)
        return np.tanh(choice([1, 1, 2, 8]) * body) + band_noise(len(t), 800, 8000) * fall(0.0005, 0.02) * 1.5 * random() ** 2
    if kind == "tom":
        return glide(uniform(90, 240) * (1 + uniform(0.1, 0.6) * fall(0.05, 0.2))) * fall(0.08, 0.25)
    if kind == "snare":
        body = glide(uniform(130, 330) * (1 + random() * fall(0.005, 0.03))) * fall(0.015, 0.07)
        return band_noise(len(t), log_uniform(200, 2000), uniform(4000, 11500)) * fall(0.015, 0.16) + body * uniform(0, 2.5)
    if kind == "clap":
        gap, count = uniform(0.006, 0.012), randint(2, 3)
        shape = np.where(t < gap * count, np.exp(-(t % gap) / 0.003), fall(0.03, 0.1))
        return band_noise(len(t), uniform(600, 1300), uniform(1800, 7000)) * shape
    metal = sum(np.sign(np.sin(2 * np.pi * uniform(200, 900) * t)) for _ in range(6))
    source = signal.lfilter(*signal.butter(choice([2, 4]), uniform(3500, 9500), "high", fs=FULL_RATE), choice([metal, noise(len(t))]))
    return source * (fall(0.006, 0.04) if kind == "hat" else fall(0.05, 0.25))


def make_drum(data, kind, electronic):
    """A function from how hard a drum is struck, up to 1, to its sound."""
    synthetic = random() < SYNTHETIC.get(kind, 0) * (1 if electronic else 0.2)
    strokes = [trimmed(synthesise(kind))] if synthetic else choice(library(data)[kind])
    speed, colour = np.exp(gauss(0, 0.13)), np.random.normal(0, 4, 9)
    decay, drive = choice([9, 9, log_uniform(0.04, 0.4)]), choice([0, 0, uniform(0.3, 1.5)])
    if kind == "kick" and random() < 0.4:
        # A microphone in the room hears little of the beater; one inside the drum hears mostly that.
        colour += np.linspace(0, uniform(-25, 15), 9)
    if kind == "snare" and random() < 0.3:
        # A snare may be all wires and air, or be deep enough to pass for a kick.
        colour += choice([np.linspace(-12, 10, 9), np.array([8, 10, 6, 0, 0, 0, 0, 0, 0])]) * random()
    # In dance music the kick towers over the rest of the kit.
    gain = 10 ** ((LEVELS[kind] + gauss(3 * (electronic and kind == "kick"), 4.5)) / 20)

    @cache
    def stroke(index):
        sound = strokes[index]
        sound = np.interp(np.arange(0, len(sound) - 1, speed), np.arange(len(sound)), sound)
        t = np.arange(len(sound)) / FULL_RATE
        sound = trimmed(equalise(sound * np.exp(-t / decay) * np.minimum(1, (t[-1] - t) * 30), colour))
        return (trimmed(np.tanh(sound * drive)) if drive else sound) * np.float32(gain)

    return lambda force: stroke(int(np.clip(force * len(strokes) + gauss(0, 0.4), 0, len(strokes) - 1)))


def play_kit(data, notes, seconds, electronic):
    """Plays (start, pitch, velocity) on a new kit. Also gives (start, output, force) for the strokes to report."""
    audio, drums, hits = np.zeros(int(seconds * FULL_RATE), np.float32), {}, []
    curve, hardest = uniform(1, 1.8), defaultdict(int)
    for _, pitch, velocity in notes:
        hardest[KIND_OF[pitch]] = max(hardest[KIND_OF[pitch]], velocity, 70)
    closings = np.array([start for start, pitch, _ in notes if KIND_OF[pitch] in ("hat", "open")] + [np.inf])
    for start, pitch, velocity in notes:
        kind = KIND_OF[pitch]
        if pitch not in drums:
            drums[pitch] = make_drum(data, kind, electronic)
        force = velocity / hardest[kind]
        sound = drums[pitch](force) * np.float32(force**curve)
        if kind == "open":
            ringing = min(closings[closings > start + 0.02].min() - start, 2)
            sound = sound * np.clip((ringing + 0.03 - np.arange(len(sound)) / FULL_RATE) / 0.03, 0, 1)
        add_at(audio, start, sound, FULL_RATE)
        if kind in OUTPUT_OF:
            hits.append((start, OUTPUT_OF[kind], force**curve))
    return audio, np.array(hits).reshape(-1, 3)
