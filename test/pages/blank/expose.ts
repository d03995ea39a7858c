import * as beatlock from 'beatlock';
import { installHackTimer } from 'beatlock/hacktimer';
import { listen } from 'beatlock/live';
import { clickWav } from '../../support/signals.js';

const until = async (test) => {
  while (!test()) await new Promise(requestAnimationFrame);
};
const analyze = async (audio) => (await import('beatlock/analysis')).analyze(audio);
Object.assign(window, beatlock, { installHackTimer, listen, analyze, clickWav, until });
