"""Music as notes on a grid of beats, and reading it from MIDI."""

from dataclasses import dataclass, field

import mido
import numpy as np

DRUMS = 9


@dataclass
class Score:
    tempo: float
    meter: int
    """Beats in a bar. Beat 0 is a downbeat."""
    notes: list = field(default_factory=list)
    """(beat, length in beats, channel, pitch, velocity)"""
    programs: dict = field(default_factory=dict)
    volumes: dict = field(default_factory=dict)
    sung: list = field(default_factory=list)
    """(beat, length in beats, pitch)"""
    voice_decibels: float = -2
    """The usual level of what is sung, against all the other parts but the drums."""
    drum_decibels: float = 4.5
    """The usual level of a kick, against all the other parts."""
    rubato: float = 0.0
    """Standard deviation of the log tempo."""
    looseness: float = 0.0
    """Standard deviation of each note's timing, in seconds."""
    electronic: bool = False
    amplified: bool = False
    """Whether the guitars go through an overdriven amplifier."""
    bars_known: bool = True
    times: np.ndarray = None
    """Seconds at each beat, where people played it."""


def read_midi(file):
    """The score of an open MIDI file, at its first tempo and meter."""
    midi = mido.MidiFile(file=file, clip=True)
    score, meters, tempos = Score(120, 4), set(), []
    for track in midi.tracks:
        tick, held = 0, {}
        for message in track:
            tick += message.time
            beat = tick / midi.ticks_per_beat
            if message.type in ("note_on", "note_off"):
                key = (message.channel, message.note)
                if key in held:
                    start, velocity = held.pop(key)
                    score.notes.append((start, beat - start, *key, velocity))
                if message.type == "note_on" and message.velocity:
                    held[key] = (beat, message.velocity)
            elif message.type == "program_change":
                score.programs.setdefault(message.channel, message.program)
            elif message.type == "control_change" and message.control == 7:
                score.volumes[message.channel] = max(message.value, score.volumes.get(message.channel, 0))
            elif message.type == "set_tempo":
                tempos.append(mido.tempo2bpm(message.tempo))
            elif message.type == "time_signature":
                meters.add((message.numerator, message.denominator))
    score.tempo = float(np.median(tempos or [120]))
    score.meter = 3 if meters == {(3, 4)} else 4 if meters <= {(4, 4)} else 0
    return score


def follows_its_grid(score):
    """False for a file that was played in freely, whose ticks say nothing of its beats."""
    if not score.meter or len(score.notes) < 200:
        return False
    starts = np.array([note[0] for note in score.notes])
    share = np.bincount(np.round(starts * 12).astype(int) % 12, minlength=12) / len(starts)
    return share[0] > 0.25 and share.argmax() == 0


def starts_on_a_downbeat(score):
    """Whether long notes and kicks gather on the first beat of the file's bars."""
    weight = np.zeros(score.meter)
    for start, length, channel, pitch, _ in score.notes:
        if abs(start - round(start)) < 0.1:
            weight[round(start) % score.meter] += (pitch in (35, 36)) if channel == DRUMS else min(length, 4)
    return weight.argmax() == 0
