import * as library from '@tonejs/midi';
import { gridFromAudacity, gridFromMidi, gridFromOsu, gridFromStepMania, importGrid } from 'beatlock/maps';
import { describe, expect, test, vi } from 'vitest';
import { chunk, LABELS, MIDI, midiOf, OSU, positions, SM, signature, tempo } from './samples.js';

vi.spyOn(console, 'warn').mockReturnValue();

describe('StepMania', () => {
  test('the offset is negated, and a stop comes after its beat', () => {
    expect(positions(gridFromStepMania(SM), 0, 4, 5, 8, 9)).toEqual([250, 2250, 3050, 4550, 4800]);
  });

  test('a delay comes before its beat', () => {
    const grid = gridFromStepMania('#BPMS:0=120;#DELAYS:0=0.1,2=1;#FREEZES:2=0.2;');
    expect(positions(grid, 0, 1, 2, 3)).toEqual([100, 600, 2100, 2800]);
  });

  test('beats lie on rows, entries come in any order, and signatures make bars', () => {
    const grid = gridFromStepMania('#bpms: 0.333 = 120, 0=20,;\n#TIMESIGNATURES:0=3=4,3=7=8;');
    expect(positions(grid, 1 / 3)).toEqual([1000]);
    expect(grid.beatAt(grid.positionOf('bar 3'))).toBe(6.5);
  });

  test.each([
    ['a missing semicolon', '#TITLE:x\n#OFFSET:1\n#BPMS:0=120;'],
    ['a URL that comments out its semicolon', '#CREDIT:http://example.com;\n#OFFSET:1;#BPMS:0=120;'],
    ['a Shift JIS letter that ends in a backslash', '#TITLE:\uFFFD\\;#OFFSET:1;#BPMS:0=120;'],
    ['a tag in a comment', '#OFFSET:1;// #OFFSET:2;\n#BPMS:0=120;'],
    ['a decimal comma in the offset', '#OFFSET:1,0;#BPMS:0=120;#WARPS:;'],
  ])('it reads past %s', (_name, text) => {
    expect(positions(gridFromStepMania(text), 0, 1)).toEqual([-1000, -500]);
  });

  test.each([
    ['\n#BPMS:0,000=120,000;', /^Line 2: .*decimal points/],
    ['#OFFSET:soon;#BPMS:0=120;', /^Line 1: #OFFSET must be a number/],
    ['#TITLE:x;\n#BPMS:0=12', /^Line 2: the file ends inside #BPMS/],
    ['#TITLE:x;', /#BPMS gives no tempo/],
  ])('it refuses %j', (text, message) => {
    expect(() => gridFromStepMania(text)).toThrow(message);
  });

  const SSC = `#VERSION:0.83;#OFFSET:-1;#BPMS:0=120;#STOPS:0=5;
#NOTEDATA:;#DIFFICULTY:Easy;#NOTES:0000;
#NOTEDATA:;#DIFFICULTY:Hard;#BPMS:0=60;#NOTES:0000;`;

  test("a chart's own timing replaces all of the song's but the offset", () => {
    expect(positions(gridFromStepMania(SSC, { chart: 'hard' }), 0, 1)).toEqual([1000, 2000]);
    expect(positions(gridFromStepMania(SSC, { chart: 0 }), 0, 1)).toEqual([1000, 6500]);
    expect(positions(gridFromStepMania(SSC.replace('0.83', '0.59')), 1)).toEqual([6500]);
  });

  test('charts must agree unless one is chosen', () => {
    expect(() => gridFromStepMania(SSC)).toThrow(/^Line 3: the charts differ.*0 \(Easy\), 1 \(Hard\)/);
    expect(() => gridFromStepMania(SSC, { chart: 'Edit' })).toThrow(/chart must be one of 0 \(Easy\)/);
    expect(() => gridFromStepMania(SSC.replace('#BPMS:0=60', '#STOPS:1=1'), { chart: 1 })).toThrow(
      /own #STOPS but no #BPMS/,
    );
    const same = SSC.replace('0=60;', '0.0=120.0;#STOPS:0=5;#TIMESIGNATURES:0=4=4;');
    expect(positions(gridFromStepMania(same), 1)).toEqual([6500]);
  });
});

describe('osu!', () => {
  const timed = (...points) => gridFromOsu(`osu file format v14\n[TimingPoints]\n${points.join('\n')}`);

  test('uninherited points set tempo and meter, and inherited ones nothing', () => {
    const grid = gridFromOsu(OSU);
    expect(positions(grid, 0, 8, 12, 'bar 3', 'bar 4')).toEqual([250, 4250, 5250, 4250, 5000]);
  });

  test('a point off the beat cuts that beat and its bar short', () => {
    const grid = timed('0,500,4,1,0,100,1,0', '1200,400,4,1,0,100,1,0');
    expect(positions(grid, 2, 3, 4, 'bar 2')).toEqual([1000, 1200, 1600, 1200]);
  });

  test.each([1999, 2001, 2020])('a point that corrects a beat to %i adds none', (time) => {
    const grid = timed('0,500,4,1,0,100,1,0', `${time},500,4,1,0,100,1,0`);
    expect(positions(grid, 3, 4, 5)).toEqual([1500, time, time + 500]);
  });

  test('old versions have fewer fields, and before 5 play 24 ms later', () => {
    const grid = gridFromOsu('osu file format v3\n[TimingPoints]\n-100.5,500\n900,-100');
    expect(positions(grid, 0, 4)).toEqual([-76.5, 1923.5]);
  });

  test.each([
    [['0,333,33,4,1,0,100,1,0'], /^Line 3: .*decimal points/],
    [['0,333,33,4,1,0'], /^Line 3: .*decimal points/],
    [['0,500,4,1,0,100,1,0', '2000,25'], /^Line 4: the file ends inside/],
    [['0,-100,4,1,0,100,0,0'], /no uninherited point/],
  ])('it refuses %j', (points, message) => {
    expect(() => timed(...points)).toThrow(message);
  });
});

describe('MIDI', () => {
  const { Midi } = library.default ?? library;

  test('tempos and signatures count from whichever track', () => {
    const grid = gridFromMidi(MIDI);
    expect(positions(grid, 0, 3, 4, 'bar 2', 'bar 2 beat 2', 'bar 3')).toEqual([0, 1800, 2200, 1800, 2000, 3000]);
  });

  test('it is 120 BPM in 4/4 until the file says otherwise', () => {
    expect(positions(gridFromMidi(midiOf([[96, ...tempo(60)]])), 1, 2, 'bar 2')).toEqual([500, 1500, 3500]);
  });

  test('a parsed Midi, an .rmi wrapper and an unknown chunk give the same grid', () => {
    const wrapped = Uint8Array.from([...Buffer.from('RIFF....RMIDdata....'), ...MIDI]);
    const padded = Uint8Array.from([...MIDI.subarray(0, 14), ...chunk('XFIH', [1, 2]), ...MIDI.subarray(14)]);
    for (const file of [new Midi(MIDI), wrapped, padded]) {
      expect(gridFromMidi(file).toJSON()).toEqual(gridFromMidi(MIDI).toJSON());
    }
  });

  test('an .rmi may have other chunks first, and a cut one is named', async () => {
    const wrapped = Buffer.concat([Buffer.from('RIFF....RMIDDISP\x03\0\0\0abc\0data....'), MIDI]);
    expect((await importGrid(wrapped)).toJSON()).toEqual(gridFromMidi(MIDI).toJSON());
    await expect(importGrid(wrapped.subarray(0, 22))).rejects.toThrow(/cut short/);
  });

  test.each([0, 1, 2])('one track of type %i is a timeline', (format) => {
    expect(positions(gridFromMidi(midiOf([[0, ...tempo(100)]], { format })), 1)).toEqual([600]);
  });

  test('what follows the known part of a tempo or a signature is passed over', () => {
    const track = [0, 0xff, 0x51, 4, ...tempo(100).slice(3), 9, 0, 0xff, 0x58, 5, 3, 2, 24, 8, 9];
    expect(positions(gridFromMidi(midiOf([track])), 'bar 2')).toEqual([1800]);
  });

  test('a signature of two bytes is read', () => {
    expect(positions(gridFromMidi(midiOf([[0, 0xff, 0x58, 2, 3, 2]])), 'bar 2')).toEqual([1500]);
  });

  test('of two events on one tick the later stands, and a signature in mid-bar starts a bar', () => {
    const file = midiOf([
      [0, ...tempo(200), 0, ...signature(2, 2)],
      [0, ...tempo(60), 0, ...signature(4, 2), 96, ...signature(3, 2)],
    ]);
    expect(positions(gridFromMidi(file), 'bar 2', 'bar 3')).toEqual([1000, 4000]);
  });

  test('a file that is cut within its events is refused', () => {
    for (let length = 4; length < MIDI.length - 4; length++) {
      // These leave the first track whole.
      if (length >= 37 && length <= 41) continue;
      expect(() => gridFromMidi(MIDI.subarray(0, length))).toThrow(/cut short at byte/);
    }
  });

  test.each([
    ['SMPTE time in a parsed Midi', new Midi(midiOf([[]], { division: 0xe728 })), /SMPTE/],
    ['a tempo of two bytes', midiOf([[0, 0xff, 0x51, 2, 7, 161]]), /malformed tempo/],
    ['a note that lacks a byte', midiOf([[0, 0x90, 60, 0, ...tempo(60)]]), /at byte/],
    ['a length that overflows', midiOf([[0, 0xf0, 0x8f, 0xff, 0xff, 0xff, 0x79]]), /overlong number at byte/],
    ['a tempo of nothing', midiOf([[5, 0xff, 0x51, 3, 0, 0, 0]]), /tempo at tick 5/],
    ['text', Buffer.from(SM), /not a MIDI file/],
  ])('it refuses %s', (_name, file, message) => {
    expect(() => gridFromMidi(file)).toThrow(message);
  });
});

describe('Audacity', () => {
  test("each label is a beat, and each '1' a downbeat", () => {
    expect(positions(gridFromAudacity(LABELS), 0, 6, 'bar 1', 'bar 2')).toEqual([250, 3250, 750, 2750]);
  });

  test.each([
    ['decimal commas', LABELS.replaceAll('.', ',')],
    ['spaces', LABELS.replaceAll('\t', '   ')],
    ['a spreadsheet with semicolons', `Start;End;Label\n${LABELS.replaceAll('\t', ';').replaceAll('.', ',')};;\n`],
    ['a spreadsheet with commas', LABELS.replaceAll('\t', ',')],
    ['a title and a fence', `My beats\n\n\`\`\`\n${LABELS}\`\`\``],
    ['frequency ranges', LABELS.replaceAll('\n', '\n\\\t-1.000000\t440.000000\n')],
    ['no end times', LABELS.replace(/\t.*\t/g, '\t')],
    ['a second track of bars', `${LABELS}0.75\t2.75\tBar 1\n`],
  ])('%s make no difference', (_name, text) => {
    expect(gridFromAudacity(text).toJSON()).toEqual(gridFromAudacity(LABELS).toJSON());
  });

  test('an end time is never taken for a count', () => {
    expect(gridFromAudacity('0\t0.5\t\n0.5\t1\t\n1\t1.5\t\n').pickup).toBe(0);
  });

  test('the tempo may halve and double', () => {
    const times = [0, 0.5, 1, 2, 3, 3.5, 4, 4.25, 4.5, 4.75, 5];
    expect(gridFromAudacity(times.join('\n')).toJSON().beats).toEqual(times.map((time) => time * 1000));
  });

  test('labels can mark bars', () => {
    const grid = gridFromAudacity('1\t1\n2.5\t2.5\n5.5\t5.5', { every: 'bar', signature: '3/4' });
    expect(positions(grid, 1, 'bar 2', 4, 'bar 3')).toEqual([1500, 2500, 3500, 5500]);
  });

  test.each([
    ['0\t0\tIntro\n31.5\t31.5\tVerse', /^Line 2: 'Verse' .*too far apart/],
    ['0\t0\n0.5\t0.5\n0.52\t0.52', /^Line 3: .*too close/],
    ['0\t0\n0:01\t0:01', /^Line 2: a label's start/],
    ['# beats\n0\t0\n#VALUE!\t1\n2\t2', /^Line 3: a label's start/],
    ['0\t0\tBar 1\n2\t2\tBar 2\n4\t4\tBar 3', /^Line 1: .*every: 'bar'/],
    [`${LABELS}1.45\t1.45\tVerse`, /^Line 8: 'Verse' lies between two beats/],
    [LABELS.replace(/^1.75.*\n/m, ''), /^Line 4: the beat before '4' has no label/],
    ['1\t1', /two labels or more/],
  ])('it refuses %j', (text, message) => {
    expect(() => gridFromAudacity(text)).toThrow(message);
  });
});
