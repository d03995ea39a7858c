import { type Command, Option } from 'commander';
import { checkRange } from '../../analysis/options.js';
import type { TempoRange } from '../../analysis/types.js';
import { checkNumber } from '../../check/values.js';
import { causeOf } from '../../node/faults.js';
import { parseSignature, type Signature } from '../../time/notation.js';
import { asUsage, UsageError } from '../faults.js';
import { parseNumber } from '../input/numbers.js';
import type { WavOutput } from '../output/wav-writer.js';

/** The options of every command that reads audio. */
export interface ReadingOptions extends TempoRange {
  partial?: boolean;
}

/** An option that takes a number from `min` to `max`. */
export function numberOption(flags: string, description: string, min?: number, max?: number): Option {
  const option = new Option(flags, description);
  const name = option.long as string;
  return option.argParser((text) => asUsage(() => checkNumber(name, parseNumber(name, text), min, max)));
}

/** An option that takes a tempo. */
export function tempoOption(flags: string, description: string): Option {
  return numberOption(flags, description, 1, 10_000);
}

export function signatureOption(description: string): Option {
  const parse = (text: string) => asUsage(() => parseSignature('--signature', text).join('/') as Signature);
  return new Option('--signature <n/d>', description).argParser(parse);
}

export function bitsOption(): Option {
  return new Option('--bits <bits>', 'bits in a sample of the output: 16, 24 or 32 (floating point)')
    .default(16)
    .argParser((text): WavOutput['bits'] => {
      const bits = Number(text);
      if (bits === 16 || bits === 24 || bits === 32) return bits;
      throw new UsageError(`--bits must be 16, 24 or 32; got ${text}`);
    });
}

/** Adds the `ReadingOptions`. */
export function addReadingOptions(command: Command): Command {
  return command
    .addOption(numberOption('--min-tempo <bpm>', 'the slowest tempo to detect'))
    .addOption(numberOption('--max-tempo <bpm>', 'the fastest tempo to detect'))
    .option('--partial', 'use what can be read of a truncated or damaged file');
}

/** The range that the analysis will use, or its complaint in the words of the command line. */
export function rangeOf({ minTempo, maxTempo }: TempoRange): Required<TempoRange> {
  try {
    return checkRange({ minTempo, maxTempo });
  } catch (error) {
    throw new UsageError(causeOf(error).replace(/(min|max)Tempo/g, '--$1-tempo'));
  }
}
