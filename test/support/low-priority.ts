// Runs before each file of tests that only compute. They then take what CPU the tests that play sound leave over.

import { constants, getPriority, setPriority } from 'node:os';

// A higher number is a lower priority, and only an administrator may go back up.
setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
