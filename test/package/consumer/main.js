import { AudioSync } from 'beatlock';
import { jobs } from './jobs.js';

window.run = async (name) => jobs[name](name === 'deck' ? await import('beatlock/deck') : { AudioSync });
