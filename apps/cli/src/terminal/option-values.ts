import { InvalidArgumentError } from 'commander';

/** Parses an option such as --port. */
export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** Parses an option that may be given several times. */
export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];
