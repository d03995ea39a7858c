// Tests that only compute run beside those that play sound, which would stall if they had to share the cores equally.
import { constants, getPriority, setPriority } from 'node:os';

// A larger number is a lower priority. One that is lower already is kept, since only an administrator may raise it.
setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
