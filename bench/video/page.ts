import { AudioSync } from 'beatlock';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const videoOf = (src) => document.body.appendChild(Object.assign(document.createElement('video'), { src }));
let context: AudioContext;
addEventListener('click', () => {
  context ??= new AudioContext();
});

/** Analyses a video, and says how long that took and the longest that it kept a timer of the page waiting. */
async function analyse({ url, asBlob }) {
  const video = videoOf(asBlob ? URL.createObjectURL(document.querySelector('input').files[0]) : url);
  const start = performance.now();
  let [last, longestWait] = [start, 0];
  const timer = setInterval(() => {
    longestWait = Math.max(longestWait, performance.now() - last);
    last = performance.now();
  }, 5);
  const sync = new AudioSync(video, { tempo: 'auto' });
  await sync.ready;
  await sleep(20);
  clearInterval(timer);
  const { tempo, beats } = sync.analysis;
  return { tempo, beats: beats.length, seconds: (performance.now() - start) / 1000, longestWait };
}

/** The positions at which an element says it is as its clicks pass through Web Audio, and the beats that were found. */
async function clicksAndBeats(url) {
  const video = videoOf(url);
  const sync = new AudioSync(video, { tempo: 'auto' });
  await sync.ready;
  const { beats } = sync.analysis;
  sync.dispose();
  const analyser = new AnalyserNode(context, { fftSize: 16_384 });
  context.createMediaElementSource(video).connect(analyser).connect(context.destination);
  await video.play();
  await sleep(1000);
  const samples = new Float32Array(analyser.fftSize);
  const readings = [];
  for (const end = performance.now() + 4000; performance.now() < end; await sleep(7)) {
    analyser.getFloatTimeDomainData(samples);
    const position = video.currentTime * 1000;
    const start = samples.findIndex((sample) => Math.abs(sample) > 0.15);
    // One at the very start of the window may have begun before it.
    if (start > 2000) readings.push(position - ((samples.length - start) * 1000) / context.sampleRate);
  }
  video.pause();
  video.remove();
  const nearest = (ms) => beats.reduce((a, b) => (Math.abs(a - ms) < Math.abs(b - ms) ? a : b));
  return { beat: beats[4] ?? null, lag: median(readings.map((ms) => ms - nearest(ms))) ?? null };
}

Object.assign(window, { analyse, clicksAndBeats });
