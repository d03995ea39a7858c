import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseGridFile } from '../../../src/cli/input/grid-file.js';
import { parseNumber } from '../../../src/cli/input/numbers.js';
import { parseTapFile, parseTapList } from '../../../src/cli/input/taps.js';
import { decodeText } from '../../../src/cli/input/text.js';
import { clicksOf } from '../../../src/cli/jobs/clicks.js';
import { csvLine } from '../../../src/cli/output/csv.js';
import { summarizeTaps } from '../../../src/cli/tap-summary.js';
import { BeatGrid } from '../../../src/time/beat-grid.js';

const SAVED_AS: Record<string, (text: string) => Buffer> = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark and CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16 LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le'),
  'CR alone': (text) => Buffer.from(text.replaceAll('\n', '\r')),
};
const readTaps = (text: string) => parseTapFile(decodeText(Buffer.from(text)));
/** What the engine says when code has tripped, and never what one of our checks says. */
const TRIPPED = /cannot read|is not a function|not iterable|cannot destructure|'in' operator|call stack|invalid array/i;

/** Text that is nearly `sample`. */
function mutantsOf(...samples: string[]) {
  const piece = fc.constantFrom(...'{}[]",;:.-e019 \n\t#', 'null', '1e308', '1e-9', 'intervals', '"grid"', '');
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), piece), { maxLength: 3 });
  return fc.tuple(fc.constantFrom(...samples), edits).map(([sample, changes]) =>
    changes.reduce((text, [place, length, insert]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + insert + text.slice(at + length);
    }, sample),
  );
}

describe('tap files', () => {
  const FORMS = [
    '{"intervals": [500.5, 1002, 498]}',
    '// by ear\n{\n "Intervals": ["500,5", " 1002", 498], "title": "x"\n}\n',
    '```json\n{"timestamps": [1700000000000, 1700000000500.5, 1700000001502.5, 1700000002000.5]}\n```',
    'intervals\n500.5\n1002\n498\n',
    'My song\n\n"INTERVALS (ms)";\n"500,5";\n1\u00a0002;\n;\n498;\n',
    '# taps\ntimestamps: 0, 500.5, 1502.5, 2000.5',
    'interval_ms,500.5,1002,498',
    'tap,remark,Interval\n1,"late, a bit",500.5\n2,,1 002\n3,,498\n',
    'timestamp;interval\n0;\n500,5;500,5\n1502,5;1002\n2000,5;498\n',
  ];

  it.for(Object.entries(SAVED_AS))('give the same taps in every form, saved as %s', ([, save]) => {
    for (const form of FORMS)
      expect(parseTapFile(decodeText(save(form))).times, form).toEqual([0, 500.5, 1502.5, 2000.5]);
  });

  it.for([
    [' \n', 'empty'],
    ['a\0\0\0b\0\0\0', 'not a text file'],
    ['[500, 500]', 'names no intervals or timestamps'],
    ['{"intervals": [500], "timestamps": [0, 500]}', 'keep one'],
    ['{"intervals": 500}', 'must be a list'],
    ['{"intervals": []}', 'at least one interval'],
    ['{"timestamps": [0]}', 'at least two timestamps'],
    ['{"intervals": [500, null]}', 'interval 2 must be a number'],
    ['{"intervals": [500, 0]}', 'interval 2 must be more than 0'],
    ['{"timestamps": [0, 500, 500]}', 'timestamp 3 must be later than 500'],
    ['{\n"intervals": [500],\n}', 'not valid JSON at line 3'],
    ['intervals\n500\n#N/A\n', "interval 2 must be a number, such as 120 or 97.5; got '#N/A'"],
    ['intervals\n500\n1,002\n', 'write 1002 or 1.002'],
    ['intervals\n500,5\n1.002\n', 'no mark between thousands, such as 1002'],
    ['tap,interval\n1,500,5\n', 'line 2 has more cells'],
    [`intervals${' 500'.repeat(2000)}`, '2001 taps; the limit is 2000'],
  ])('name the fault in file %#', ([text, message]) => {
    expect(() => readTaps(text)).toThrow(message);
  });

  it('give a tempo or a message, however they are mangled', () => {
    const property = fc.property(mutantsOf(...FORMS), (text) => {
      let bpm: number;
      try {
        ({ bpm } = summarizeTaps(readTaps(text).times));
      } catch (error) {
        return void expect(error.message).not.toMatch(TRIPPED);
      }
      expect(bpm > 0 && bpm < 1000).toBe(true);
    });
    fc.assert(property, { seed: 5, numRuns: 2000 });
  });
});

describe('typed numbers', () => {
  it('come back from a list whatever parts them', () => {
    const gaps = fc.array(fc.integer({ min: 400, max: 8000 }), { minLength: 2, maxLength: 8 });
    const style = fc.constantFrom([',', '.'], [', ', '.'], [' ', '.'], [' ', ','], [';', ','], ['\n', ',']);
    const property = fc.property(gaps, style, (quarters, [between, point]) => {
      const text = quarters.map((n) => String(n / 4).replace('.', point)).join(between);
      expect(parseTapList('intervals', text).times.at(-1)).toBe(quarters.reduce((sum, n) => sum + n / 4, 0));
    });
    fc.assert(property, { seed: 7, numRuns: 300 });
  });

  it('take a decimal comma, and nothing that only JavaScript would call a number', () => {
    expect([' 97,5 ', '−12', '+3', '.5', '0,125'].map((text) => parseNumber('n', text))).toEqual([
      97.5, -12, 3, 0.5, 0.125,
    ]);
    for (const text of ['', '0x10', 'Infinity', '1e999', '12abc'])
      expect(() => parseNumber('n', text)).toThrow('n must');
  });
});

describe('the summary of taps', () => {
  const of = (list: string) => summarizeTaps(parseTapList('intervals', list).times);

  it('leaves a missed tap, a bounce and a pause out of the tempo', () => {
    expect(of('500,500,1000,500,500')).toMatchObject({ bpm: 120, averageIntervalMs: 600, medianIntervalMs: 500 });
    expect(of('500,30,470,500,500')).toMatchObject({ bpm: 120, tapCount: 6, tapsUsed: 5 });
    expect(of('500,500,500,9120,500')).toMatchObject({ bpm: 120, tapsUsed: 4 });
  });

  it('keeps two decimals, and slow tempos', () => {
    expect([of('469').bpm, of('3000,3000').bpm]).toEqual([127.93, 20]);
  });

  it('refuses seconds, and decimal commas that were read as gaps', () => {
    expect(() => of('0.5,0.5')).toThrow('not seconds');
    expect(() => of('500,5,502,3')).toThrow('a point before any decimals');
  });
});

describe('grid files', () => {
  const straight = BeatGrid.constant({ tempo: 120, firstBeat: 250, pickup: 1, signature: '3/4' });
  const measured = BeatGrid.fromBeats([100, 600, 1150, 1600], { downbeats: [600] });
  const firstClicks = (grid: BeatGrid, count: number) => {
    const clicks = clicksOf(grid);
    return Array.from({ length: count }, () => clicks.next().value);
  };
  const marks = (grid: BeatGrid, count: number) =>
    firstClicks(grid, count).map(({ position, downbeat }) => `${position}${downbeat ? '!' : ''}`);

  it.for(Object.entries(SAVED_AS))('open when saved as %s', ([, save]) => {
    for (const data of [straight, { file: 'a.mp3', grid: straight }]) {
      expect(parseGridFile(decodeText(save(JSON.stringify(data, null, 2)))).toJSON()).toEqual(straight.toJSON());
    }
  });

  it.for([
    ['{"version": 3, "lanes": []}', 'format version 3; update beatlock'],
    ['{"intervals": [500]}', 'not a grid'],
    ['{"file":"a","grid":null}', 'no pulse'],
    ['{"file":"a"}\n{"file":"b"}\n', 'several songs'],
    ['{"version": 1, "firstBeat": 0,5}', 'decimal points'],
  ])('name the fault in %s', ([text, message]) => {
    expect(() => parseGridFile(text)).toThrow(message);
  });

  it('click each beat from the first, and each bar line', () => {
    expect(marks(straight, 5)).toEqual(['250', '750!', '1250', '1750', '2250!']);
    expect(marks(straight.shift(-900), 3)).toEqual(['350', '850', '1350!']);
    expect(marks(measured, 3)).toEqual(['100', '600!', '1150']);
    expect(marks(BeatGrid.constant({ tempo: 60, signature: '3/8' }), 4)).toEqual(['0!', '1000', '1500!', '2500']);
    expect(() => marks(BeatGrid.constant({ tempo: 10_000 }), 2)).toThrow('less than 20 ms apart');
  });

  it('give rising clicks or a message, however they are mangled', () => {
    const property = fc.property(mutantsOf(JSON.stringify(straight), JSON.stringify(measured)), (text) => {
      let positions: number[];
      try {
        positions = firstClicks(parseGridFile(text), 8).map(({ position }) => position);
      } catch (error) {
        return void expect(error.message).not.toMatch(TRIPPED);
      }
      expect(positions.every((ms, i) => ms > (positions[i - 1] ?? -1))).toBe(true);
    });
    fc.assert(property, { seed: 11, numRuns: 3000 });
  });
});

it('keeps text as text in CSV', () => {
  expect(csvLine(['=1+1', ' @x', '-a', '+b', 'a,"b"\nc', 'x;=y', -3, null, true])).toBe(
    `'=1+1,' @x,'-a,'+b,"a,""b""\nc","x;=y",-3,,true\n`,
  );
});
