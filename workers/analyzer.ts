import { serve } from '../src/analysis/pieces/serve.js';

const handle = serve((reply, transfer) => postMessage(reply, { transfer }));
addEventListener('message', ({ data }) => handle(data));
postMessage('ready');
