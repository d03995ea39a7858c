import { serve } from '../src/live/serve.js';

addEventListener('message', ({ data }) => serve(data, (report) => postMessage(report)));
postMessage('ready');
