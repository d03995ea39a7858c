// A run of code blocks that are marked `live` is one example. What the reader sees running is exactly that code.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { EXAMPLES, inCheckout } from './places.js';

const LIVE_BLOCK = /^```(\w+) live\n(.*?)^```\n+/gms;
const LIVE_BLOCKS = new RegExp(`(?:${LIVE_BLOCK.source})+`, 'gms');
const TABS = { js: 'JavaScript', tsx: 'React', html: 'HTML', css: 'CSS' };

function writeExample(name, { js, tsx, html = '', css = '' }) {
  const script = `${name}.${tsx ? 'tsx' : 'js'}`;
  const page = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>beatlock: a live example</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="./example.css">
<body>
${html}<style>${css}</style>
<script type="module" src="./${script}"></script>
</body>
</html>`;
  mkdirSync(EXAMPLES, { recursive: true });
  cpSync(inCheckout('docs/.vitepress/example.css'), join(EXAMPLES, 'example.css'));
  writeFileSync(join(EXAMPLES, script), tsx ?? js);
  writeFileSync(join(EXAMPLES, `${name}.html`), page);
}

/** Writes a page for each live example in `text`, and returns the text with each shown running above its code. */
export function withLiveExamples(text, page) {
  let count = 0;
  return text.replace(LIVE_BLOCKS, (blocks) => {
    const name = `${basename(page, '.md')}-${++count}`;
    const parts = [...blocks.matchAll(LIVE_BLOCK)].map(([, language, code]) => [language, code]);
    writeExample(name, Object.fromEntries(parts));
    const tabs = parts.map(([language, code]) => `\`\`\`${language} [${TABS[language]}]\n${code}\`\`\`\n`);
    return `<LiveExample name="${name}" />\n\n::: code-group\n${tabs.join('')}:::\n\n`;
  });
}
