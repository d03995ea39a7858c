import { AudioSync } from 'beatlock';

const video = document.querySelector('video');
const log = { beats: [], errors: [], progress: [], events: [], wholeDecodes: 0 };

const { decodeAudioData } = BaseAudioContext.prototype;
BaseAudioContext.prototype.decodeAudioData = function (...args) {
  log.wholeDecodes++;
  return decodeAudioData.apply(this, args);
};

/** Makes the page's `sync`, with `tempo: 'auto'`, and logs what it does. */
function open(source = video, settings = {}) {
  const sync = new AudioSync(source, { tempo: 'auto', ...settings });
  sync.cue({ interval: 'beat', catchUp: true, onBeat: (...args) => log.beats.push(args[4].position) });
  sync.on('error', ({ message }) => log.errors.push(message));
  sync.on('progress', (...args) => log.progress.push(args));
  for (const name of ['ready', 'song']) sync.on(name, () => log.events.push([name, sync.grid?.tempo ?? null]));
  window.sync = sync;
  return sync;
}

async function until(test) {
  while (!test()) await new Promise((resolve) => setTimeout(resolve, 20));
}

/** What `'auto'` finds in a file that the video plays. */
async function beatsOf(url) {
  video.src = url;
  const sync = open();
  await sync.ready;
  const { beats } = sync.analysis;
  sync.dispose();
  return beats;
}

async function feedWithHls(url) {
  const { default: Hls } = await import('hls.js');
  const hls = new Hls();
  hls.loadSource(url);
  hls.attachMedia(video);
}

/** Renders a component that has a video of its own, and keeps the hook's latest result as `hook`. */
async function renderHook(src) {
  const [{ createElement, useRef }, { createRoot }, { useAudioSync }] = await Promise.all([
    import('react'),
    import('react-dom/client'),
    import('beatlock/react'),
  ]);
  function Player(props) {
    const ref = useRef(null);
    window.hook = useAudioSync(ref, { tempo: 'auto' });
    return createElement('video', { ref, ...props });
  }
  window.root ??= createRoot(document.body.appendChild(document.createElement('div')));
  window.root.render(createElement(Player, { src }));
}

const analyze = async (...args) => (await import('beatlock/analysis')).analyze(...args);
Object.assign(window, { video, log, openSync: open, until, beatsOf, feedWithHls, renderHook, analyze });
