import { join } from 'node:path';

/** A path from the root of the checkout. */
export const inCheckout = (...path) => join(import.meta.dirname, '../..', ...path);

/** The Markdown that VitePress reads: the docs with their links adapted, and the generated reference. */
export const PAGES = inCheckout('.cache/manual/pages');
/** One HTML page for each live example. It lies in the checkout, so that examples can import React and Tone. */
export const EXAMPLES = inCheckout('.cache/manual/examples');
/** The finished site. */
export const SITE = inCheckout('site');

/** The path under which the site will be served, with a slash at each end. */
export const BASE = `/${process.env.SITE_BASE ?? ''}/`.replace(/\/+/g, '/');
