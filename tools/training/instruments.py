"""Sound from notes: SoundFonts through FluidSynth, and the two things that they lack, a singer and a drum machine."""

import ctypes as c
from random import choice, gauss, random, uniform

import numpy as np
from scipy import signal

from features import RATE
from score import DRUMS

FONTS = {"sf2/FluidR3_GM.sf2": 4, "sf3/MuseScore_General_Lite.sf3": 4, "sf2/TimGM6mb.sf2": 2, "sf2/sf_GMbank.sf2": 1}
KITS = [0, 0, 8, 16, 24, 25, 32, 40]
# FluidSynth aliases, so it runs at a multiple of our rate.
OVERSAMPLING = 3
BLOCK = 64


class Sampler:
    def __init__(self):
        self.lib = lib = c.CDLL("libfluidsynth.so.3")
        lib.new_fluid_settings.restype = lib.new_fluid_synth.restype = c.c_void_p
        for level in range(1, 5):
            lib.fluid_set_log_function(level, None, None)
        settings = c.c_void_p(lib.new_fluid_settings())
        lib.fluid_settings_setnum(settings, b"synth.sample-rate", c.c_double(RATE * OVERSAMPLING))
        for name, value in ((b"synth.reverb.active", 0), (b"synth.chorus.active", 0), (b"synth.polyphony", 56)):
            lib.fluid_settings_setint(settings, name, value)
        self.synth = c.c_void_p(lib.new_fluid_synth(settings))
        self.fonts = []
        for name, share in FONTS.items():
            self.fonts += [lib.fluid_synth_sfload(self.synth, f"/usr/share/sounds/{name}".encode(), 0)] * share

    def call(self, name, *arguments):
        return getattr(self.lib, f"fluid_synth_{name}")(self.synth, *arguments)

    def play(self, notes, programs, volumes, seconds):
        """`notes` are (start in seconds, length in seconds, channel, pitch, velocity)."""
        self.call("system_reset")
        self.call("set_interp_method", -1, 1)
        tuning = gauss(0, 1200)
        for channel in range(16):
            drums = channel == DRUMS
            if self.call(
                "program_select",
                channel,
                choice(self.fonts),
                128 * drums,
                choice(KITS) if drums else programs.get(channel, 0),
            ):
                self.call("program_select", channel, self.fonts[0], 128 * drums, 0)
            self.call("cc", channel, 7, int(np.clip(volumes.get(channel, 100) * uniform(0.7, 1.2), 0, 127)))
            self.call("pitch_bend", channel, int(np.clip(8192 + (gauss(0, 5000) if drums else tuning), 0, 16383)))
        events = [(start, channel, pitch, velocity) for start, _, channel, pitch, velocity in notes]
        events += [(start + max(length - 0.01, 0.03), channel, pitch, 0) for start, length, channel, pitch, _ in notes]
        out = np.zeros((2, int(seconds * RATE) * OVERSAMPLING), np.float32)
        done, left, right = 0, c.c_void_p(out[0].ctypes.data), c.c_void_p(out[1].ctypes.data)
        for time, *note in sorted(events) + [(seconds + 1, 0, 0, 0)]:
            # A note sounds from the block after the one in which it is sent.
            until = min((round(time * RATE * OVERSAMPLING / BLOCK) - 1) * BLOCK, out.shape[1])
            if until > done:
                self.call("write_float", until - done, left, done, 1, right, done, 1)
                done = until
            self.call("noteon", *note)
        return signal.resample_poly(out[0] + out[1], 1, OVERSAMPLING)


def noise(length):
    return np.random.standard_normal(length).astype(np.float32)


def add_at(audio, time, sound):
    start = max(0, round(time * RATE))
    part = audio[start : start + len(sound)]
    part += sound[: len(part)]


def sing(notes, seconds, rap):
    """Vowels with glides and vibrato, and noise for consonants, from (start, length, pitch)."""
    control = 200
    steps = int(seconds * control)
    pitch, gain = np.full(steps, 60.0), np.zeros(steps)
    formants = np.tile([[500.0], [1500], [2600]], steps)
    audio, drag = np.zeros(int(seconds * RATE), np.float32), uniform(0.01, 0.04)
    for start, length, note in notes:
        start += gauss(0.005, drag)
        first, last = max(0, int(start * control)), max(0, int((start + length - choice([0, 0.04, 0.08])) * control))
        pitch[first:] = 58 + gauss(0, 2) if rap else note
        pitch[first : first + 12] -= choice([0, 1, 2])
        gain[first:last] = uniform(0.4, 1)
        formants[:, first:] = [[uniform(300, 850)], [uniform(900, 2200)], [uniform(2400, 3100)]]
        if random() < 0.5:
            add_at(audio, start - 0.05, np.diff(noise(481)) * np.hanning(480) * uniform(0.01, 0.12))
    pitch, gain, *formants = (signal.filtfilt([0.3], [1, -0.7], curve) for curve in (pitch, gain, *formants))
    pitch += uniform(0, 0.6) * np.sin(np.arange(steps) * 2 * np.pi * uniform(4.5, 6.5) / control) + wander(
        steps, 25
    ) * (1.5 if rap else 0.3)
    hertz = 440 * 2 ** ((pitch - choice([69, 81, 81])) / 12)
    phase = (np.cumsum(np.repeat(hertz, RATE // control)) / RATE % 1 * 2 * np.pi).astype(np.float32)
    for k in range(1, int(3600 / np.median(hertz)) + 1):
        strength = sum(1 / (1 + ((k * hertz - formant) / 130) ** 2) for formant in formants) + 0.15 / k
        audio += np.repeat(
            (gain * strength * (k * hertz < 3900) / k**0.6).astype(np.float32), RATE // control
        ) * np.sin(k * phase)
    return audio


def wander(length, span):
    """A smooth random curve of about unit size that turns every `span` steps."""
    knots = np.random.standard_normal(int(length / span) + 3)
    return np.interp(np.arange(length) / span + random(), np.arange(len(knots)), knots)


def drum_machine(notes, seconds):
    """Kicks as falling sines and snares as filtered noise, from (start, is a kick, velocity)."""
    t = np.arange(RATE // 2) / RATE
    sweep = uniform(40, 65) + uniform(60, 500) * np.exp(-t / uniform(0.008, 0.04))
    kick = np.tanh(choice([1, 2, 8]) * np.sin(2 * np.pi * np.cumsum(sweep) / RATE) * np.exp(-t / uniform(0.04, 0.2)))
    rattle = signal.lfilter(*signal.butter(1, [uniform(200, 1200), 3800], "band", fs=RATE), noise(len(t)))
    snare = rattle * np.exp(-t / uniform(0.025, 0.12)) + random() * np.sin(2 * np.pi * uniform(150, 260) * t) * np.exp(
        -t / 0.04
    )
    audio, snare, fade = (
        np.zeros(int(seconds * RATE), np.float32),
        snare * uniform(0.3, 0.9),
        np.minimum(1, 10 - 20 * t),
    )
    for start, is_kick, velocity in notes:
        add_at(audio, start, (kick if is_kick else snare) * fade * (velocity / 127) ** 2)
    return audio
