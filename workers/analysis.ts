import { serve } from '../src/analysis/run/serve.js';

const handle = serve((message, transfer) => postMessage(message, { transfer }));
addEventListener('message', ({ data }) => handle(data));
postMessage('ready');
