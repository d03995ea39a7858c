// What a user does with each part, given that part's exports. Each job resolves to what it found.

/** Resolves with the first four ticks of a sync that is made by `make(onBeat)`. */
function fourTicks(make) {
  return new Promise((resolve, reject) => {
    const ticks = [];
    const sync = make((...args) => {
      if (ticks.push(args[4]) < 4) return;
      resolve({ tempo: Math.round(sync.grid.tempo * 10) / 10, beats: ticks.map(({ beat }) => beat), sync });
      sync.pause();
    });
    sync.on('error', reject);
  });
}

const play = async (Kind, settings) => {
  const { tempo, beats, sync } = await fourTicks(
    (onBeat) => new Kind('/song.wav', { interval: '1/4', catchUp: true, onBeat, ...settings }, true),
  );
  sync.dispose();
  return { tempo, beats };
};

export const jobs = {
  known: ({ AudioSync }) => play(AudioSync, { tempo: 126.5, firstBeat: 100 }),
  auto: ({ AudioSync }) => play(AudioSync, { tempo: 'auto' }),
  stream: ({ AudioSync }) => play(AudioSync, { tempo: 126.5, firstBeat: 100, stream: true }),
  deck: ({ Deck }) => play(Deck, { tempo: 126.5, firstBeat: 100, howl: { rate: 1.5 } }),
  async live({ listen }) {
    const element = Object.assign(new Audio('/song.wav'), { loop: true });
    const listener = await listen(element);
    await element.play();
    await new Promise((resolve) => listener.on('stable', resolve));
    const { tempo } = listener.now();
    listener.dispose();
    element.pause();
    return Math.abs(tempo - 126.5) < 2;
  },
};
