/**
 * Compares what was rendered from each tick to the next with the song there. `broken` counts the stretches that took
 * longer than they last, which are left out, and `worst` is the largest error of a sample in the others.
 */
export function compareWithSong(recording, ticks, song) {
  const { sampleRate, numberOfChannels } = song;
  let [worst, broken] = [0, 0];
  for (const [i, to] of ticks.slice(1).entries()) {
    const from = ticks[i];
    if (Math.abs((to.audioTime - from.audioTime) * 1000 - (to.position - from.position)) > 1e-3) {
      broken++;
      continue;
    }
    const first = Math.round((from.position * sampleRate) / 1000);
    for (let channel = 0; channel < numberOfChannels; channel++) {
      const samples = song.getChannelData(channel);
      for (const [frame, sample] of recording.between(from.audioTime, to.audioTime, channel).entries()) {
        worst = Math.max(worst, Math.abs(sample - samples[first + frame]));
      }
    }
  }
  return { worst, broken };
}
