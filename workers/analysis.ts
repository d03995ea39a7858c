import { serve } from '../src/analysis/run/serve.js';

const handle = serve((message) => postMessage(message));
addEventListener('message', ({ data }) => handle(data));
postMessage('ready');
