import * as Tone from 'tone';

/** A minor, F, C and G, as MIDI notes: the bass, then the chord. */
const CHORDS = [
  [33, 57, 60, 64],
  [29, 57, 60, 65],
  [36, 55, 60, 64],
  [31, 55, 59, 62],
];
/** For each eighth of a bar, which note of the chord the lead plays, or 0 for a rest. */
const TUNE = [3, 0, 2, 3, 0, 1, 2, 0];

type Play = (bar: number, at: (beat: number) => number, notes: number[]) => void;

/** Each part makes its instruments, and returns what they play in one bar. */
const PARTS: Record<string, () => Play> = {
  kick() {
    const drum = new Tone.MembraneSynth({ octaves: 4, pitchDecay: 0.03, envelope: { decay: 0.25 }, volume: -7 });
    drum.toDestination();
    return (_bar, at) => {
      for (const beat of [0, 1, 2, 3]) drum.triggerAttackRelease(48, 0.12, at(beat), beat ? 0.8 : 1);
    };
  },
  snareAndHat() {
    const noise = (cutoff: number, decay: number, volume: number): Tone.NoiseSynth =>
      new Tone.NoiseSynth({ envelope: { attack: 0.001, decay, sustain: 0, release: 0.02 }, volume }).connect(
        new Tone.BiquadFilter(cutoff, 'highpass').toDestination(),
      );
    const [snare, hat] = [noise(1200, 0.16, -15), noise(8000, 0.05, -24)];
    return (bar, at) => {
      if (bar % 2) for (const beat of [1, 3, 3.75]) snare.triggerAttackRelease(0.1, at(beat), beat % 1 ? 0.4 : 1);
      else for (const beat of [1, 3]) snare.triggerAttackRelease(0.1, at(beat));
      for (const beat of [0.5, 1.5, 2.5, 3.5]) hat.triggerAttackRelease(0.04, at(beat));
    };
  },
  bass() {
    const synth = new Tone.Synth({ oscillator: { type: 'sawtooth' }, envelope: { release: 0.05 }, volume: -11 });
    synth.connect(new Tone.BiquadFilter(420, 'lowpass').toDestination());
    return (_bar, at, [root]) => {
      for (const beat of [0, 1.5, 2, 3.5]) synth.triggerAttackRelease(root * (beat === 3.5 ? 2 : 1), 0.18, at(beat));
    };
  },
  chords() {
    const envelope = { attack: 0.01, decay: 1.4, sustain: 0.25, release: 0.08 };
    const voices = [1, 2, 3].map(() => new Tone.Synth({ envelope, volume: -21 }).toDestination());
    return (_bar, at, notes) => {
      for (const [i, voice] of voices.entries()) voice.triggerAttackRelease(notes[i + 1], at(3.7) - at(0), at(0));
    };
  },
  lead() {
    const envelope = { attack: 0.003, decay: 0.2, sustain: 0.1, release: 0.05 };
    const synth = new Tone.Synth({ oscillator: { type: 'square4' }, envelope, volume: -23 }).toDestination();
    return (_bar, at, notes) => {
      for (const [eighth, note] of TUNE.entries())
        if (note) synth.triggerAttackRelease(notes[note] * 2, 0.15, at(eighth / 2));
    };
  },
};

/** Which parts play in each four bars. */
const SECTIONS = [
  ['kick', 'chords', 'bass'],
  ['kick', 'chords', 'bass', 'snareAndHat'],
  ['kick', 'chords', 'bass', 'snareAndHat', 'lead'],
  ['kick', 'bass', 'snareAndHat', 'lead'],
];

/** The stem that each part is in. */
const STEM_OF: Record<string, string> = {
  kick: 'Drums',
  snareAndHat: 'Drums',
  bass: 'Bass',
  chords: 'Chords',
  lead: 'Lead',
};

/** Renders the parts of the built-in song into tracks. `trackOf` names the track that a part goes into. */
async function render(
  tempo: number,
  transpose: number,
  trackOf: (part: string) => string,
): Promise<Record<string, AudioBuffer>> {
  const sampleRate = 44_100;
  const phrase = (CHORDS.length * 4 * 60) / tempo;
  const length = Math.ceil(2 * SECTIONS.length * phrase * sampleRate);
  const tracks: Record<string, AudioBuffer> = {};
  // Each part is rendered for one round of the chords, and copied to wherever it plays.
  for (const [name, setUp] of Object.entries(PARTS)) {
    const perform = (): void => {
      const play = setUp();
      for (const [bar, notes] of CHORDS.entries()) {
        const pitches = notes.map((note) => 440 * 2 ** ((note + transpose - 69) / 12));
        play(bar, (beat) => ((bar * 4 + beat) * 60) / tempo, pitches);
      }
    };
    const part = (await Tone.Offline(perform, phrase + 0.3, 1, sampleRate)).getChannelData(0);
    tracks[trackOf(name)] ??= new AudioBuffer({ length, sampleRate });
    const track = tracks[trackOf(name)].getChannelData(0);
    for (const [section, parts] of [...SECTIONS, ...SECTIONS].entries()) {
      const start = Math.round(section * phrase * sampleRate);
      const frames = parts.includes(name) ? Math.min(part.length, length - start) : 0;
      for (let i = 0; i < frames; i++) track[start + i] += part[i];
    }
  }
  return tracks;
}

/** Renders the built-in song, whose first downbeat is at 0. `transpose` is in semitones. */
export async function compose(tempo: number, transpose: number): Promise<AudioBuffer> {
  return (await render(tempo, transpose, () => 'mix')).mix;
}

/** The same song as four stems, for a deck. */
export async function composeStems(tempo: number, transpose: number): Promise<{ stems: Record<string, AudioBuffer> }> {
  return { stems: await render(tempo, transpose, (part) => STEM_OF[part]) };
}
