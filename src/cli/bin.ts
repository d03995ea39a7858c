#!/usr/bin/env node
import * as modules from 'node:module';
import { DecodingThread } from '../node/decoding-thread.js';

// From Node 22, compiled code is kept between runs.
(modules as { enableCompileCache?(): void }).enableCompileCache?.();
// A thread takes as long to start as the rest of the command takes to load.
if (/^analy[sz]e$/.test(process.argv[2])) DecodingThread.startSpare();

const { run } = await import('./program.js');
await run(new URL(import.meta.url));
