import { analyze } from 'beatlock/analysis';
import MusicTempo from 'music-tempo';
import { guess } from 'web-audio-beat-detector';

/** Each tracker is called as its README shows, with its defaults. */
const trackers = {
  async beatlock(buffer) {
    const { grid: _, ...findings } = await analyze(buffer);
    return findings;
  },
  async 'beatlock with details'(buffer) {
    const { grid: _, ...findings } = await analyze(buffer, { hits: true, sections: true });
    return findings;
  },
  async 'web-audio-beat-detector'(buffer) {
    const { tempo, offset } = await guess(buffer);
    const length = Math.ceil(((buffer.duration - offset) * tempo) / 60);
    return { tempo, beats: Array.from({ length }, (_, n) => 1000 * (offset + (n * 60) / tempo)) };
  },
  async 'music-tempo'(buffer) {
    const [left, right] = [0, buffer.numberOfChannels - 1].map((i) => buffer.getChannelData(i));
    const { tempo, beats } = new MusicTempo(left.map((sample, i) => (sample + right[i]) / 2));
    return { tempo: Number(tempo), beats: beats.map((seconds) => 1000 * seconds) };
  },
};

/** Starts noting the longest time for which a timer is kept waiting. Returns the function that stops and gives it. */
function watchForStalls() {
  let [last, longest] = [performance.now(), 0];
  const note = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(note, 4);
  return () => {
    clearInterval(timer);
    note();
    return longest;
  };
}

/** Users' music is stereo, so a mono file is given a second channel: that is more work for every tracker. */
function inStereo(decoded) {
  if (decoded.numberOfChannels > 1) return decoded;
  const stereo = new AudioBuffer({ numberOfChannels: 2, length: decoded.length, sampleRate: decoded.sampleRate });
  for (const channel of [0, 1]) stereo.copyToChannel(decoded.getChannelData(0), channel);
  return stereo;
}

let loaded;

globalThis.load = async (url) => {
  const bytes = await (await fetch(url)).arrayBuffer();
  loaded = inStereo(await new OfflineAudioContext(1, 1, 44_100).decodeAudioData(bytes));
};

/** Runs a tracker on the loaded file. One that throws has found nothing. */
globalThis.track = (name) => trackers[name](loaded).catch((error) => ({ error: String(error), beats: [] }));

globalThis.measure = async (names) => {
  const results = {};
  for (const name of names) {
    // Otherwise one tracker would pay for collecting another's garbage.
    globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve, 30));
    const [stop, start] = [watchForStalls(), performance.now()];
    const found = await globalThis.track(name);
    results[name] = { ...found, ms: performance.now() - start, stall: stop(), seconds: loaded.duration };
  }
  return results;
};
