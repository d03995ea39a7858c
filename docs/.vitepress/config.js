// Build with `npm run build:site`, which first writes the pages that this reads. See tools/manual/build.js.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig } from 'vitepress';
import { BASE, PAGES, SITE } from '../../tools/manual/places.js';

/** The sidebar of the guides: each group's pages, by their file names. */
const GUIDES = {
  Start: { tutorial: 'Five-minute tutorial', 'audio-sync': 'How a sync works' },
  'Follow a song': {
    beats: 'Beats and cues',
    lyrics: 'Lyrics and timed events',
    drums: 'Drums and sections',
    animation: 'Animation',
    bands: 'Visuals from the spectrum',
    grids: 'Set or correct the beat',
  },
  Play: {
    playback: 'Seek, loop and change speed',
    queue: 'Playlists',
    'fast-start': 'A fast start',
    mixing: 'Mixing',
    stretching: 'Stretching',
  },
  'Other sources': { video: 'Video and streams', players: 'YouTube and other players', live: 'Live music' },
  Games: { games: 'A rhythm game', 'tempo-maps': 'Charts and tempo maps' },
  'Find the beat': { analysis: 'Analysis', 'node-and-vite': 'At build time', 'command-line': 'The command line' },
  'Work with': { react: 'React', tone: 'Tone.js', 'time-view': 'Your own plug-in', 'from-beattool': 'From beattool' },
  Ship: { testing: 'Test your app', rendering: 'Render a video', browsers: 'Browsers and latency' },
  'The project': {
    measurements: 'Measurements',
    changelog: 'Changelog',
    architecture: 'Architecture',
    contributing: 'Contributing',
    training: 'Training the networks',
    notices: 'Notices',
  },
};

const guides = Object.entries(GUIDES).map(([group, pages]) => ({
  text: group,
  items: Object.entries(pages)
    .filter(([page]) => existsSync(join(PAGES, `${page}.md`)))
    .map(([page, text]) => ({ text, link: `/${page}` })),
}));

export default defineConfig({
  title: 'beatlock',
  description: 'Run code on the beat that the listener hears.',
  lang: 'en-GB',
  base: BASE,
  srcDir: PAGES,
  outDir: SITE,
  cacheDir: join(PAGES, '../vitepress'),
  head: [['link', { rel: 'icon', href: `${BASE}icon.svg` }]],
  // The demo and the examples are built afterwards. tools/manual/dead-links.js checks the links to them.
  ignoreDeadLinks: [/\/(demo|examples)\//],
  // The sidebars go into one script, and not into every page.
  metaChunk: true,
  vite: { logLevel: 'error' },
  themeConfig: {
    logo: '/icon.svg',
    nav: [
      { text: 'Guides', link: '/tutorial', activeMatch: '^/(?!api/).' },
      { text: 'Reference', link: '/api/', activeMatch: '^/api/' },
      { text: 'Demo', link: '/demo/index.html', target: '_self' },
    ],
    sidebar: {
      '/api/': JSON.parse(readFileSync(join(PAGES, 'api/typedoc-sidebar.json'), 'utf8')),
      '/': guides,
    },
    outline: [2, 3],
    search: { provider: 'local', options: { detailedView: true } },
  },
});
