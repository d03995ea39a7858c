import { jobs } from './jobs.js';
import * as core from './node_modules/beatlock/dist/standalone/index.js';

const part = (name) => import(`./node_modules/beatlock/dist/standalone/${name}.js`);
if (location.search.includes('assets')) core.configure({ assets: '/node_modules/beatlock/dist/assets' });
Object.assign(window, {
  core,
  part,
  run: async (name) => jobs[name](name === 'deck' || name === 'live' ? await part(name) : core),
});
