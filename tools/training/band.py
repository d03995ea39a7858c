"""Plays a score: the players' timing, their instruments, and the mix of those with a drum kit."""

from dataclasses import dataclass
from random import choice, gauss, randint, random, uniform

import numpy as np

from features import FULL_RATE
from instruments import equalise, sampler, sing, synthesise, unit, wander
from kits import play_kit
from score import DRUMS
from studio import duck, overdrive, reverberate


@dataclass
class Take:
    backing: np.ndarray
    """Everything but the drums, at a level of 1."""
    drums: list
    """(start in seconds, pitch, velocity)"""
    beats: np.ndarray
    electronic: bool


def beat_times(score, count):
    """Seconds at each beat. Players drift, and slow down at the ends of phrases."""
    lengths = np.full(count, 60 / score.tempo) if score.times is None else np.diff(score.times)
    count = len(lengths)
    stretch = score.rubato * (wander(count, uniform(4, 16)) + 0.35 * np.random.standard_normal(count))
    phrase = score.meter * choice([4, 8])
    stretch += (score.rubato > 0.025) * score.rubato * uniform(0, 4) * (np.arange(count) % phrase / (phrase - 1)) ** 6
    return np.concatenate([[0], np.cumsum(lengths * np.exp(stretch))])


def arrange(score):
    """The notes left when some parts rest for some phrases, as in intros and breaks."""
    resting = {(channel, phrase) for channel in range(16) for phrase in range(8) if random() < 0.12}
    if random() < 0.12:
        resting |= {(DRUMS, phrase) for phrase in range(8)}
    kept = [note for note in score.notes if (note[2], int((note[0] + 0.1) / (4 * score.meter)) % 8) not in resting]
    return kept if len(kept) > len(score.notes) / 4 else score.notes


def play_parts(score, notes, seconds):
    """Each part on a SoundFont, through an amplifier, or on a synthesiser."""
    programs = {ch: p // 8 * 8 + randint(0, 7) if random() < 0.15 and p < 96 else p for ch, p in score.programs.items()}
    channels, tuning = {note[2] for note in notes}, float(np.clip(gauss(0, 0.25), -1, 1))
    guitars = {ch for ch in channels if score.amplified and 24 <= programs.get(ch, 0) < 32}
    synths = {ch for ch in channels - guitars if score.electronic and random() < 0.55}
    audio = np.zeros(int(seconds * FULL_RATE), np.float32)
    for group, effect in ((channels - guitars - synths, unit), (guitars, overdrive)):
        if group:
            sound = sampler().play([note for note in notes if note[2] in group], programs, score.volumes, seconds, tuning)
            audio += effect(sound) * uniform(0.6, 1.4)
    for channel in synths:
        part = [(start, length, pitch + tuning) for start, length, ch, pitch, _ in notes if ch == channel]
        audio += unit(synthesise(part, seconds)) * uniform(0.3, 1.2)
    return audio


def perform(score, seconds, times=None):
    """A take of any `seconds` of the score, or of all its notes at the given beat times. None if there are too few."""
    chosen = score.notes
    if times is None:
        chosen, times = arrange(score), beat_times(score, int(max(note[0] for note in score.notes)) + 2)
        times -= uniform(-1, 0) if random() < 0.1 else uniform(0, max(0, times[-1] - seconds))
    grid = np.arange(len(times))

    def timed(notes):
        table = np.array(notes, float)
        starts = np.interp(table[:, 0], grid, times)
        table[:, :2] = np.stack([starts, np.interp(table[:, 0] + table[:, 1], grid, times) - starts], 1)
        return table[(starts + table[:, 1] > 0) & (starts > -2) & (starts < seconds)].tolist()

    shift, lags = randint(-4, 4), np.random.normal(0, score.looseness / 2, 16)
    swell = wander(int(seconds) + 3, 3) * min(score.rubato * 250, 14)
    notes = [
        (
            start + lags[int(ch)] + gauss(0, score.looseness),
            length,
            int(ch),
            int(pitch) + shift * (ch != DRUMS),
            int(min(max(velocity + swell[int(start)], 8), 127)),
        )
        for start, length, ch, pitch, velocity in timed(chosen)
    ]
    if len(notes) < 25:
        return None
    audio = unit(play_parts(score, [note for note in notes if note[2] != DRUMS], seconds))
    if score.sung:
        voice = sing([(a, b, p + shift) for a, b, p in timed(score.sung)], seconds, score.electronic and random() < 0.5)
        audio = unit(audio + unit(voice) * 10 ** (gauss(score.voice_decibels, 4) / 20))
    if random() < 0.1:
        audio = audio + np.roll(audio, int(FULL_RATE * choice([uniform(0.08, 0.4), 45 / score.tempo]))) * uniform(0.1, 0.4)
    drums = [(start, pitch, velocity) for start, _, ch, pitch, velocity in notes if ch == DRUMS]
    return Take(audio, drums, times, score.electronic)


def mix(data, take, start, seconds, drum_decibels):
    """Part of a take with a new drum kit, and the hits in it. At 0 dB a kick is as loud as all the other parts."""
    backing = take.backing[int(start * FULL_RATE) :][: int(seconds * FULL_RATE)]
    backing = unit(equalise(backing, np.random.normal(0, 4, 9) + np.linspace(-1, 1, 9) * gauss(1, 4)))
    notes = [(at - start, pitch, velocity) for at, pitch, velocity in take.drums if start - 1 < at < start + seconds]
    if not notes:
        return backing, np.zeros((0, 3))
    drums, hits = play_kit(data, notes, seconds, take.electronic)
    if random() < 0.4:
        drums = reverberate(drums, FULL_RATE, uniform(0.1, 0.7), 1)
    if take.electronic and random() < 0.35:
        backing = duck(backing, hits[hits[:, 1] == 0, 0], FULL_RATE)
    return backing + drums * 10 ** (drum_decibels / 20), hits
