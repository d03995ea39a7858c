// The song that the live examples play. It is synthesised here, so that the project holds no recording.
import createMp3Encoder from '@audio/encode-mp3';

const SAMPLE_RATE = 44_100;
/** In seconds. The examples count on these: 120 BPM, with the first beat half a second in. */
const BEAT = 0.5;
const FIRST_BEAT = 0.5;
/** An MP3 plays this many samples later than what was encoded, so the song is written that much early. */
const ENCODER_DELAY = 1105;

/** A minor, F, C and G, as MIDI notes: the bass, and then the chord. */
const CHORDS = [
  [45, 57, 60, 64],
  [41, 57, 60, 65],
  [48, 55, 60, 64],
  [43, 55, 59, 62],
];
/** For each eighth of a bar, which note of the chord the tune plays, or 0 for a rest. */
const TUNE = [3, 2, 3, 0, 1, 2, 0, 1];
/** For each bar, whether it is part of a chorus: four bars of verse and eight of chorus, twice. */
const IS_CHORUS = Array.from({ length: 24 }, (_, bar) => bar % 12 >= 4);

const sine = (turns) => Math.sin(2 * Math.PI * turns);
const hertzOf = (note) => 440 * 2 ** ((note - 69) / 12);

let seed = 1;
/** White noise that is the same in every build. */
function noise() {
  seed = (seed * 16_807) % 2_147_483_647;
  return seed / 2 ** 30 - 1;
}

// Each instrument gives its sample at `t` seconds into a note.
const kick = (t) => 0.6 * sine(50 * t + 2.4 * (1 - Math.exp(-t / 0.02))) * Math.exp(-t / 0.08);
const snare = (t) => (0.25 * noise() + 0.2 * sine(190 * t)) * Math.exp(-t / 0.05);

function hat() {
  let last = 0;
  return (t) => {
    const before = last;
    last = noise();
    // The difference between neighbouring samples keeps the treble.
    return 0.06 * (last - before) * Math.exp(-t / 0.02);
  };
}

function pluck(note, level, decay) {
  const hertz = hertzOf(note);
  return (t) => {
    const overtones = Math.exp(-t / decay) * (sine(2 * hertz * t) / 2 + sine(3 * hertz * t) / 3);
    return level * Math.min(1, t / 0.004) * Math.exp(-t / decay) * (sine(hertz * t) + overtones);
  };
}

function compose() {
  const samples = new Float32Array(Math.ceil((FIRST_BEAT + (4 * IS_CHORUS.length + 1) * BEAT) * SAMPLE_RATE));
  for (const [bar, isChorus] of IS_CHORUS.entries()) {
    const play = (instrument, beat, seconds) => {
      const start = Math.round((FIRST_BEAT + (4 * bar + beat) * BEAT) * SAMPLE_RATE) - ENCODER_DELAY;
      const length = Math.round(seconds * SAMPLE_RATE);
      for (let i = 0; i < length; i++) {
        const fadeOut = Math.min(1, (length - i) / 400);
        samples[start + i] += 0.7 * fadeOut * instrument(i / SAMPLE_RATE);
      }
    };
    // A verse stays on the first chord.
    const notes = CHORDS[isChorus ? bar % CHORDS.length : 0];
    for (const beat of [0, 2]) play(kick, beat, 0.4);
    for (const beat of [1, 3]) play(snare, beat, 0.3);
    for (const beat of [0, 1.5, 2]) play(pluck(notes[0], 0.16, 0.25), beat, beat === 1.5 ? 0.25 : 0.7);
    for (const note of notes.slice(1)) play(pluck(note, isChorus ? 0.08 : 0.02, 1.2), 0, 4 * BEAT);
    for (const [eighth, note] of TUNE.entries()) {
      play(hat(), eighth / 2, 0.1);
      if (isChorus && note) play(pluck(notes[note] + 12, 0.14, 0.2), eighth / 2, 0.5);
    }
  }
  return samples;
}

/** The song, as the bytes of an MP3 file. */
export async function songAsMp3() {
  const encoder = await createMp3Encoder({ sampleRate: SAMPLE_RATE, channels: 1, bitrate: 96 });
  return Buffer.concat([encoder.encode([compose()]), encoder.flush()]);
}
