import { AudioSync } from 'beatlock';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { addHeader, find } from '../shared/page.js';
import { addSongPicker } from '../shared/song-picker.js';
import { App } from './app.js';

// It only plays the song. The meter is told nothing but the sound.
const player = new AudioSync();

addHeader();
addSongPicker(find('#picker'), { sync: player, load: (song) => player.init(song, { howl: { loop: true } }, true) });
createRoot(find('#app')).render(
  <StrictMode>
    <App player={player} />
  </StrictMode>,
);
