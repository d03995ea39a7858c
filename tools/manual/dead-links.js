import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Stands for wherever the site is served. Nothing is ever requested from it. */
const ORIGIN = 'https://site.invalid';

const valuesOf = (attribute, html) =>
  [...html.matchAll(new RegExp(`<\\w[^<>]*?\\s${attribute}="([^"]*)"`, 'g'))].map(([, value]) => value);

/**
 * Lists each link, picture, script or frame in a built site that leads to no file, or to no heading in its file.
 * VitePress checks only links between its own pages, and not their anchors. Links to other sites are not followed.
 * @param {string} folder
 * @param {string} base The path under which the folder is served.
 */
export function deadLinksIn(folder, base) {
  const files = new Set(readdirSync(folder, { recursive: true }).map((file) => base + file.replaceAll('\\', '/')));
  const pages = new Map();
  for (const file of [...files].filter((each) => each.endsWith('.html'))) {
    const html = readFileSync(join(folder, file.slice(base.length)), 'utf8');
    pages.set(file, { ids: valuesOf('id', html), links: new Set(valuesOf('(?:href|src)', html)) });
  }
  const isAlive = (link, from) => {
    const { origin, pathname, hash } = new URL(link, ORIGIN + from);
    if (origin !== ORIGIN) return true;
    const file = decodeURIComponent(pathname).replace(/\/$/, '/index.html');
    return hash ? pages.get(file)?.ids.includes(decodeURIComponent(hash.slice(1))) : files.has(file);
  };
  return [...pages].flatMap(([file, { links }]) =>
    [...links].filter((link) => !isAlive(link, file)).map((link) => `${file}: ${link}`),
  );
}
