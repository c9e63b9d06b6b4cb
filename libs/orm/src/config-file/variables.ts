import { statSync } from 'node:fs';
import { invalidConfig } from '@tenon/errors';
import { readText } from './read-text';

export type Variables = Readonly<Record<string, string>>;

const REFERENCE = /\$(\$?)\{([A-Za-z_]\w*)(?::-([^{}]*))?\}/g;
const URL_PASSWORD = /^\w+:\/\/(?:\$\{[^{}]*\}|[^:/$]|\$(?!\{))*:(.*)@/ds;
const VALUE_WITH_HASH = /^[ \t]*(?:export )?([\w.-]+)[ \t]*=[ \t]*((?:[^\s'"`#][^\s#]*)?#\S+)/gm;

export async function readDotEnv(path: string): Promise<Variables> {
  // A folder named .env is usually a Python environment.
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return {};
  const text = await readText(path);
  const variables = (await import('dotenv')).parse(text);
  // dotenv ends a value at any `#`. As in a shell, one with no space before it is part of the value.
  for (const [, name = '', whole = ''] of text.matchAll(VALUE_WITH_HASH)) {
    if (variables[name] === whole.slice(0, whole.indexOf('#'))) variables[name] = whole;
  }
  return variables;
}

/** Fills in `${NAME}` and `${NAME:-fallback}`. `$${NAME}` stands for the text itself, as does any other `$`. */
export function expand(text: string, dotEnv: Variables, place: () => string): string {
  const [start = 0, end = 0] = URL_PASSWORD.exec(text)?.indices?.[1] ?? [];
  return text.replace(REFERENCE, (whole, escape: string, name: string, fallback: string | undefined, at: number) => {
    if (escape) return whole.slice(1);
    const given = [process.env, dotEnv].find((source) => Object.hasOwn(source, name))?.[name];
    const value = given || (fallback ?? given);
    if (value === undefined) {
      throw invalidConfig(
        `${place()}: the variable ${name} is not set. Set it in the environment, or in a .env beside this file.`,
      );
    }
    return at >= start && at < end ? encodeURIComponent(value) : value;
  });
}
