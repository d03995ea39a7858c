import { configure } from 'beatlock';
import { Spectrum } from 'beatlock/bands';
import { listen } from 'beatlock/live';
import worker from '../../../workers/live.ts?source';
import worklet from '../../../workers/live-capture.ts?source';

Object.assign(window, { configure, listen, Spectrum, scripts: { live: worker, 'live-capture': worklet } });
