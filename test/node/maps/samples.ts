export const SM = `#TITLE:Café \\; après;
// 120 BPM from 0.25 s, a stop on beat 4, then 240 BPM from beat 8
#OFFSET:-0.250;
#BPMS:0.000=120.000
,8.000=240.000;
#STOPS:4.000=0.300;
#NOTES:
     dance-single::Easy:3:0,0,0,0,0:
1000
0000
;
`;

export const OSU = `osu file format v14

[Metadata]
Title:Café

[TimingPoints]
// The third point is inherited
250,500,4,1,0,100,1,0
4250,250,3,1,0,100,1,0
5000,-50,4,1,0,100,0,1

[HitObjects]
256,192,250,1,0,0:0:0:0:
`;

export const CHART = `[Song]
{
  Name = "Café "Noir""
  Artist = "Nobody"
  Offset = 0.25
  Resolution = 480
  MusicStream = "song.ogg"
}
[SyncTrack]
{
  0 = TS 4
  0 = B 120000
  1920 = A 2000000
  1920 = TS 6 3
  1920 = B 60500
}
[Events]
{
  0 = E "section Intro"
}
[ExpertSingle]
{
  0 = N 0 0
  480 = N 4 240
  480 = N 5 0
  480 = S 2 960
  960 = N 7 0
  960 = N 6 0
  960 = E solo
  1440 = N 1 1690
}
[HardDrums]
{
  0 = N 0 0
  0 = N 2 480
  0 = N 66 0
  480 = N 32 0
}
[EasyGHLGuitar]
{
  0 = N 8 0
  480 = N 7 0
}
`;

export const LABELS = ['4', '1', '2', '3', '4', '1', 'café']
  .map((text, i) => `${(0.25 + i / 2).toFixed(6)}\t${(0.25 + i / 2).toFixed(6)}\t${text}\n`)
  .join('');

const word = (value, length) => Array.from({ length }, (_, i) => (value >> (8 * (length - 1 - i))) & 0xff);
export const chunk = (name, data) => [...Buffer.from(name), ...word(data.length, 4), ...data];
export const tempo = (bpm) => [0xff, 0x51, 3, ...word(60e6 / bpm, 3)];
export const signature = (count, power) => [0xff, 0x58, 4, count, power, 24, 8];

/** A MIDI file of 96 ticks to the quarter note. Each track is its events' bytes, waits included. */
export function midiOf(tracks, { format = 1, division = 96 } = {}) {
  const header = chunk('MThd', [...word(format, 2), ...word(tracks.length, 2), ...word(division, 2)]);
  return Uint8Array.from([...header, ...tracks.flatMap((track) => chunk('MTrk', [...track, 0, 0xff, 0x2f, 0]))]);
}

/** 100 BPM in 3/4, and from beat 3 (288 ticks), in another track, 150 BPM in 6/8. */
export const MIDI = midiOf([
  [0, ...tempo(100), 0, ...signature(3, 2)],
  [0, 0xc0, 5, 0, 0x90, 60, 99, 96, 60, 0, 0, 0xf0, 2, 1, 0xf7, 0x81, 0x40, ...tempo(150), 0, ...signature(6, 3)],
]);

export const positions = (grid, ...beats) => beats.map((beat) => Math.round(grid.positionOf(beat) * 100) / 100 + 0);

/** What an import gives, with its warnings. */
export async function warned(read, file, options = {}) {
  const warnings = [];
  return [await read(file, { ...options, onWarning: (warning) => warnings.push(warning) }), warnings];
}
