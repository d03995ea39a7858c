const PAGES = [
  ['index.html', 'Metronome'],
  ['playlist.html', 'Playlist'],
  ['decks.html', 'Decks'],
  ['live.html', 'Live BPM'],
  ['visualiser.html', 'Visualiser'],
  ['game.html', 'Game'],
  ['editor.html', 'Cue editor'],
];

/** The one element that matches, which the page's own markup must have. */
export function find<T extends Element = HTMLElement>(selector: string, within: ParentNode = document): T {
  const element = within.querySelector<T>(selector);
  if (!element) throw new Error(`The page has no ${selector}`);
  return element;
}

/** A new element with these properties and children. Strings become text, never markup. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Puts the name and the navigation at the top of the page. */
export function addHeader(): void {
  const current = location.pathname.split('/').at(-1) || 'index.html';
  const links = PAGES.map(([href, title]) =>
    create('a', { href, ariaCurrent: href === current ? 'page' : null }, title),
  );
  // Built as part of the manual's site, the name leads back there.
  const manual: string | undefined = import.meta.env.VITE_MANUAL_URL;
  const brand = create('span', { className: 'brand' }, manual ? create('a', { href: manual }, 'beatlock') : 'beatlock');
  document.body.prepend(
    create('header', { className: 'site-header' }, brand, create('nav', { ariaLabel: 'Demos' }, ...links)),
  );
}

/** Calls `draw` before every frame. */
export function everyFrame(draw: () => void): void {
  requestAnimationFrame(() => {
    everyFrame(draw);
    draw();
  });
}

/** A song position as m:ss. */
export function clockTime(ms: number): string {
  const seconds = Math.floor(Math.max(0, ms) / 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

export const reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');
