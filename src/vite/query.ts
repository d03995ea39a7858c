/** What Vite adds to an import's query for its own use. */
const VITES_OWN = ['import', 't', 'v', 'used'];

/** A module's id as its file and its query. */
export function splitQuery(id: string): [path: string, query: URLSearchParams] {
  const at = id.lastIndexOf('?');
  return at < 0 ? [id, new URLSearchParams()] : [id.slice(0, at), new URLSearchParams(id.slice(at))];
}

/** A name alone means true. Anything that is not understood stays text, for the analysis to refuse by name. */
function parseValue(text: string): unknown {
  if (text === '' || text === 'true' || text === 'false') return text !== 'false';
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

/** The options in a query such as `?minTempo=140&beats`. */
export function optionsIn(query: URLSearchParams): Record<string, unknown> {
  const given = [...query].filter(([name]) => name !== 'beats' && !VITES_OWN.includes(name));
  return Object.fromEntries(given.map(([name, text]) => [name, parseValue(text)]));
}
