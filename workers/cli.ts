import { parentPort } from 'node:worker_threads';
import { serve } from '../src/cli/jobs/serve.js';

if (parentPort) serve(parentPort);
