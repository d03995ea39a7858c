import * as beatlock from 'beatlock';
import { installHackTimer } from 'beatlock/hacktimer';
import { clickWav } from '../../support/signals.js';

const until = async (test) => {
  while (!test()) await new Promise(requestAnimationFrame);
};
Object.assign(window, beatlock, { installHackTimer, clickWav, until });
