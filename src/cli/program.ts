import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { Command, CommanderError } from 'commander';
import { causeOf, FileError } from '../node/faults.js';
import { addAnalyze } from './commands/analyze.js';
import { addClick } from './commands/click.js';
import { addConvert } from './commands/convert.js';
import { addStretch } from './commands/stretch.js';
import { addTap } from './commands/tap.js';
import { UsageError } from './faults.js';
import { Pool } from './jobs/pool.js';
import { complain, showStatus } from './terminal/print.js';

const FAILED = 1;
const MISTYPED = 2;

function handleExits(): void {
  // Dying of a signal would skip the exit handlers, which remove half-written files and restore the terminal.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  }
  process.on('exit', () => showStatus(''));
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has had enough, which is no failure.
    if (error.code === 'EPIPE') process.exit();
    complain(`standard output: ${causeOf(error)}`);
    process.exit(FAILED);
  });
}

/** Runs the command that was typed. `bin` is where the built dist/cli.js lies. */
export async function run(bin: URL): Promise<void> {
  const { version } = JSON.parse(readFileSync(new URL('../package.json', bin), 'utf8'));
  const pool = new Pool();
  handleExits();
  const program = new Command('beatlock')
    .description('Find, tap, check and change the beat of music files.')
    .version(version)
    .showHelpAfterError('(add --help for the options)')
    .exitOverride();
  for (const add of [addAnalyze, addClick, addTap, addConvert, addStretch]) add(program, pool);

  try {
    await program.parseAsync();
  } catch (error) {
    // Commander has printed its own message, or the help that was asked for.
    if (error instanceof CommanderError) process.exitCode = error.exitCode ? MISTYPED : 0;
    else {
      complain(error instanceof FileError ? error.message : causeOf(error));
      process.exitCode = error instanceof UsageError ? MISTYPED : FAILED;
    }
  } finally {
    await pool.close();
  }
}
