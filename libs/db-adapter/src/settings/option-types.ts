import { checkKeys, invalidConfig, quoted } from '@tenon/errors';
import { z } from 'zod';

// URLs, INI files and the environment have only text, so every option takes its value as text too.

export const flag = z.union(
  [z.boolean(), z.stringbool(), z.literal([0, 1]).transform(Boolean)],
  'must be true or false',
);

export const text = z.union([z.string(), z.number().transform(String)], 'must be text');

export function wholeNumber(least: number, most = 2 ** 31 - 1): z.ZodType<number> {
  const problem = `must be a whole number from ${least} to ${most}`;
  const fromText = (value: unknown): unknown => (typeof value === 'string' && value.trim() ? Number(value) : value);
  return z.preprocess(fromText, z.int(problem).min(least, problem).max(most, problem));
}

/** Checks options against their schema. The message names the option at fault and never shows its value. */
export function readOptions<Schema extends z.ZodObject>(
  schema: Schema,
  options: unknown,
  owner: string,
): z.output<Schema> {
  checkKeys(options, Object.keys(schema.shape), owner, 'INVALID_CONFIG');
  const { data, error } = schema.safeParse(options);
  if (!error) return data;
  const problems = error.issues.map(({ path, message }) => {
    const problem = message.startsWith('must') ? message : `is not valid (${message})`;
    return `The option ${quoted(path.join('.'))} of ${owner} ${problem}.`;
  });
  throw invalidConfig(problems.join(' '));
}
