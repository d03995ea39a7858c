import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { serveDecoding } from '../src/node/serve-decoding.js';

void serveDecoding(workerData, parentPort as MessagePort);
