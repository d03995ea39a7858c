import { parentPort } from 'node:worker_threads';
import { serveDecoding } from '../src/node/serve-decoding.js';

const port = parentPort;
port?.once('message', (order) => serveDecoding(order, port));
