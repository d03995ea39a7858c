"""Sound from notes: SoundFonts through FluidSynth, and the two things that they lack, a singer and a synthesiser."""

import ctypes as c
from functools import cache
from random import choice, gauss, random, uniform

import numpy as np
from scipy import fft, signal

from features import FULL_RATE, RATE
from score import DRUMS

FONTS = {"sf2/FluidR3_GM.sf2": 4, "sf3/MuseScore_General_Lite.sf3": 4, "sf2/TimGM6mb.sf2": 2, "sf2/sf_GMbank.sf2": 1}
KITS = [0, 8, 16, 24, 25, 32, 40]
BLOCK = 64


class Sampler:
    def __init__(self):
        self.lib = lib = c.CDLL("libfluidsynth.so.3")
        lib.new_fluid_settings.restype = lib.new_fluid_synth.restype = c.c_void_p
        for level in range(1, 5):
            lib.fluid_set_log_function(level, None, None)
        settings = c.c_void_p(lib.new_fluid_settings())
        lib.fluid_settings_setnum(settings, b"synth.sample-rate", c.c_double(FULL_RATE))
        for name, value in ((b"synth.reverb.active", 0), (b"synth.chorus.active", 0), (b"synth.polyphony", 56)):
            lib.fluid_settings_setint(settings, name, value)
        self.synth = c.c_void_p(lib.new_fluid_synth(settings))
        self.fonts = []
        for name, share in FONTS.items():
            self.fonts += [lib.fluid_synth_sfload(self.synth, f"/usr/share/sounds/{name}".encode(), 0)] * share

    def call(self, name, *arguments):
        return getattr(self.lib, f"fluid_synth_{name}")(self.synth, *arguments)

    def record(self, events, seconds):
        """Plays (seconds, channel, pitch, velocity), where a velocity of 0 ends a note."""
        out = np.zeros((2, int(seconds * FULL_RATE)), np.float32)
        done, left, right = 0, c.c_void_p(out[0].ctypes.data), c.c_void_p(out[1].ctypes.data)
        for time, *note in sorted(events) + [(seconds + 1, 0, 0, 0)]:
            # A note sounds from the block after the one in which it is sent.
            until = min((round(time * FULL_RATE / BLOCK) - 1) * BLOCK, out.shape[1])
            if until > done:
                self.call("write_float", until - done, left, done, 1, right, done, 1)
                done = until
            self.call("noteon", *note)
        return out[0] + out[1]

    def reset(self):
        self.call("system_reset")
        self.call("set_interp_method", -1, 1)
        # The voices that were cut off are still in the block that is being written.
        self.record([], 0.05)

    def play(self, notes, programs, volumes, seconds, tuning):
        """`notes` are (start in seconds, length in seconds, channel, pitch, velocity). `tuning` is in semitones."""
        self.reset()
        for channel in {note[2] for note in notes}:
            if self.call("program_select", channel, choice(self.fonts), 0, programs.get(channel, 0)):
                self.call("program_select", channel, self.fonts[0], 0, 0)
            self.call("cc", channel, 7, int(np.clip(volumes.get(channel, 100) * uniform(0.7, 1.2), 0, 127)))
            self.call("pitch_bend", channel, int(8192 + 4096 * tuning))
        events = [(start, channel, pitch, velocity) for start, _, channel, pitch, velocity in notes]
        events += [(start + max(length - 0.01, 0.03), channel, pitch, 0) for start, length, channel, pitch, _ in notes]
        return self.record(events, seconds)

    def drum_strokes(self, notes):
        """Yields each of these notes with its sound, on every kit."""
        for font in sorted(set(self.fonts)):
            for kit in KITS:
                for note in notes:
                    self.reset()
                    if not self.call("program_select", DRUMS, font, 128, kit):
                        yield note, self.record([(0, DRUMS, note, 110)], 1.2)


sampler = cache(Sampler)


def noise(length):
    return np.random.standard_normal(length).astype(np.float32)


def unit(audio):
    return audio / (audio.std() + 1e-9)


def add_at(audio, time, sound, rate=RATE):
    start = round(time * rate)
    sound = sound[max(0, -start) :]
    part = audio[max(0, start) :][: len(sound)]
    part += sound[: len(part)]


def equalise(audio, decibels):
    """Raises each octave from 40 Hz to 10 kHz by one of nine `decibels`, with minimum phase so that attacks stay sharp."""
    octaves = np.log2(np.maximum(fft.rfftfreq(1024, 1 / FULL_RATE), 1) / 40)
    cepstrum = fft.irfft(np.interp(octaves, np.arange(9), decibels) * np.log(10) / 20)
    cepstrum[1:512] *= 2
    cepstrum[513:] = 0
    response = fft.irfft(np.exp(fft.rfft(cepstrum))).astype(np.float32)
    return signal.fftconvolve(audio.astype(np.float32), response)[: len(audio)]


def sing(notes, seconds, rap):
    """Vowels with glides and vibrato, and noise for consonants, from (start, length, pitch)."""
    control = 200
    steps = int(seconds * control)
    pitch, gain = np.full(steps, 60.0), np.zeros(steps)
    formants = np.tile([[500.0], [1500], [2600]], steps)
    audio, drag = np.zeros(int(seconds * RATE), np.float32), uniform(0.01, 0.04)
    consonants, hiss = np.zeros(int(seconds * FULL_RATE), np.float32), uniform(0.01, 0.15)
    for start, length, note in notes:
        start += gauss(0.005, drag)
        first, last = max(0, int(start * control)), max(0, int((start + length - choice([0, 0.04, 0.08])) * control))
        pitch[first:] = 58 + gauss(0, 2) if rap else note
        pitch[first : first + 12] -= choice([0, 1, 2])
        gain[first:last] = uniform(0.4, 1) * np.linspace(1, uniform(0.3, 1.3), len(gain[first:last]))
        formants[:, first:] = [[uniform(300, 850)], [uniform(900, 2200)], [uniform(2400, 3100)]]
        if random() < 0.5:
            # An s swells and fades, and a t starts at once, much as a hi-hat does.
            size = int(uniform(0.03, 0.14) * FULL_RATE)
            shape = np.hanning(size) if random() < 0.7 else np.hanning(2 * size)[size:] ** 4
            band = signal.butter(2, np.array([1, 1.8]) * uniform(1800, 6000), "band", fs=FULL_RATE)
            add_at(consonants, start - size / FULL_RATE, signal.lfilter(*band, noise(size)) * shape * hiss * uniform(1, 3), FULL_RATE)
    pitch, gain, *formants = (signal.filtfilt([0.3], [1, -0.7], curve) for curve in (pitch, gain, *formants))
    pitch += uniform(0, 0.6) * np.sin(np.arange(steps) * 2 * np.pi * uniform(4.5, 6.5) / control) + wander(
        steps, 25
    ) * (1.5 if rap else 0.3)
    hertz = 440 * 2 ** ((pitch - choice([69, 81, 81])) / 12)
    phase = (np.cumsum(np.repeat(hertz, RATE // control)) / RATE % 1 * 2 * np.pi).astype(np.float32)
    # Narrow formants make a soft voice, and wide ones a belted voice or a reed.
    width, slope = choice([130, uniform(130, 600)]), uniform(0.2, 0.9)
    for k in range(1, int(3600 / np.median(hertz)) + 1):
        strength = sum(1 / (1 + ((k * hertz - formant) / width) ** 2) for formant in formants) + 0.15 / k
        audio += np.repeat(
            (gain * strength * (k * hertz < 3900) / k**slope).astype(np.float32), RATE // control
        ) * np.sin(k * phase)
    return signal.resample_poly(audio, FULL_RATE // RATE, 1) + consonants


def wander(length, span):
    """A smooth random curve of about unit size that turns every `span` steps."""
    knots = np.random.standard_normal(int(length / span) + 3)
    return np.interp(np.arange(length) / span + random(), np.arange(len(knots)), knots)


def synthesise(notes, seconds):
    """An analogue synthesiser, from (start, length, pitch). Its plucked basses and stabs are easily taken for drums."""
    audio, t = np.zeros(int(seconds * FULL_RATE), np.float32), np.arange(2 * FULL_RATE, dtype=np.float32) / FULL_RATE
    wave = choice([lambda x: 2 * x - 1, lambda x: 2 * x - 1, lambda x: np.sign(x - 0.4), lambda x: np.sin(2 * np.pi * x)])
    detunes, decay, sweep = choice([[1], [1, 1.006], [0.992, 1, 1.009]]), choice([0.05, 0.1, 0.2, 0.6, 9]), choice([0.02, 0.06, 0.2, 9])
    dull = signal.butter(2, uniform(150, 1200), fs=FULL_RATE)
    brightness, attack, breath = random(), choice([0.0001, 0.001, 0.003, 0.02]), choice([0, 0, uniform(0.1, 0.7)])

    @cache
    def tone(pitch):
        raw = sum(wave((t * 440 * 2 ** ((pitch - 69) / 12) * detune + random()) % 1) for detune in detunes)
        raw = raw + breath * noise(len(t))
        body = signal.lfilter(*dull, raw)
        return ((body + (raw - body) * brightness * np.exp(-t / sweep)) * np.exp(-t / decay) * np.minimum(1, t / attack)).astype(np.float32)

    for start, length, pitch in notes:
        sound = tone(pitch)[: int(max(length, 0.04) * FULL_RATE)].copy()
        sound[-120:] *= np.linspace(1, 0, 120)
        add_at(audio, start, sound, FULL_RATE)
    return audio
