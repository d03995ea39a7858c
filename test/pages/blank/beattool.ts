// Uses all that beattool's manual shows, in the way that it shows it.
import { AudioSync, type BeatSettings } from 'beatlock';

const heard = { sixteenths: [], quarters: [] };
const note = (list) => (_sound, now, startTime) => list.push(Math.round(now - startTime));

const settings = {
  interval: '4/4',
  tempo: 144,
  100: {
    interval: '1/16',
    tempo: 144,
    duration: 1200,
    repeatEvery: 1600,
    repeatUntil: 3800,
    catchUp: true,
    onBeat: note(heard.sixteenths),
  },
  '00:05.800': { interval: '1/4', catchUp: true, onBeat: note(heard.quarters) },
} as BeatSettings;

Object.assign(window, { heard, sync: new AudioSync(['./song.mp3'], settings, true) });
