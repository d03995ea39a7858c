// The docs are plain Markdown, with links that work in the repository. This adapts a copy of them for the site.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { withLiveExamples } from './examples.js';
import { inCheckout, PAGES } from './places.js';

/** The files from outside docs/ that are pages of the site too. */
const OTHER_PAGES = {
  'CHANGELOG.md': 'changelog.md',
  'CONTRIBUTING.md': 'contributing.md',
  'NOTICES.md': 'notices.md',
  LICENSE: 'licence.md',
  'tools/training/README.md': 'training.md',
};

/** Where a link to a file of the checkout leads on the site. A link to a name in a source file leads to its reference. */
function siteAddress(file, anchor, reference) {
  const hash = anchor ? `#${anchor}` : '';
  if (!existsSync(inCheckout(file))) return;
  if (file in OTHER_PAGES) return `./${OTHER_PAGES[file]}${hash}`;
  if (file.startsWith('docs/')) return `./${file.slice('docs/'.length)}${hash}`;
  if (/^demo\/\w+\.html$/.test(file)) return `./${file}`;
  const [name, member] = anchor.split('.');
  const page = reference.get(`${file}#${name}`);
  return page && `./${page}${member ? `#${member.toLowerCase()}` : ''}`;
}

function withSiteLinks(text, source, reference) {
  // Code is matched too, so that what looks like a link inside it is passed over.
  return text.replace(/^```.*?^```|`[^`\n]*`|\]\(((?!\w+:|#)[^)\s]+)\)/gms, (match, link) => {
    if (!link) return match;
    const [path, anchor = ''] = link.split('#');
    const address = siteAddress(posix.join(posix.dirname(source), path), anchor, reference);
    if (!address) throw new Error(`${source} has a dead link: ${link} is no page of the docs, demo page or export`);
    // The demo's pages are not VitePress's, so its router must leave them to the browser.
    return `](${address})${address.startsWith('./demo/') ? '{target="_self"}' : ''}`;
  });
}

/** Puts the page's opener, if it has one, after its introduction. An opener is a live example kept apart from its page. */
function withOpener(text, page) {
  const opener = inCheckout('docs/.vitepress/openers', page);
  if (!existsSync(opener)) return text;
  return text.replace(/^(?=```|## )/m, () => `${readFileSync(opener, 'utf8')}\n`);
}

/**
 * Writes every page for VitePress to read, and the pages of their live examples.
 * @param {Map<string, string>} reference What `writeReference` gave.
 */
export function writePages(reference) {
  const pages = { ...OTHER_PAGES };
  for (const name of readdirSync(inCheckout('docs')).filter((each) => !each.startsWith('.'))) {
    if (name.endsWith('.md')) pages[`docs/${name}`] = name;
    else cpSync(inCheckout('docs', name), join(PAGES, name), { recursive: true });
  }
  for (const [source, page] of Object.entries(pages)) {
    const text = withOpener(readFileSync(inCheckout(source), 'utf8'), page);
    writeFileSync(join(PAGES, page), withLiveExamples(withSiteLinks(text, source, reference), page));
  }
  mkdirSync(join(PAGES, 'public'));
  cpSync(inCheckout('demo/shared/icon.svg'), join(PAGES, 'public/icon.svg'));
}
