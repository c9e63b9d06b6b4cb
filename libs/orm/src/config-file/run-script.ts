import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { invalidConfig, isPlainObject, messageOf, TenonError } from '@tenon/errors';
import { fieldDecorators } from './field-decorators';
import type { Variables } from './variables';

const ENTRY_POINTS = { 'tenon-orm': 'index', 'tenon-orm/nestjs': 'nestjs', 'tenon-orm/extend': 'extend' };

/** What a TypeScript or JavaScript file exports or, if that is a function, what the function gives. */
export async function runScript(source: string, path: string, dotEnv: Variables): Promise<unknown> {
  // A script can only read the variables of .env through process.env.
  for (const [name, value] of Object.entries(dotEnv)) process.env[name] ??= value;

  return importScript(source, path, (exported) => {
    const options = isPlainObject(exported) && 'default' in exported ? exported.default : exported;
    return typeof options === 'function' ? (options as () => unknown)() : options;
  });
}

/** Runs a TypeScript or JavaScript file, and returns what `take` makes of its exports. */
export async function importScript(
  source: string,
  path: string,
  take = (exported: unknown): unknown => exported,
): Promise<unknown> {
  const { createJiti } = await import('jiti');
  try {
    const jiti = createJiti(path, {
      // The cache would keep a copy of the config, passwords included.
      fsCache: false,
      tsconfigPaths: true,
      transformOptions: { babel: { plugins: [fieldDecorators] } },
      virtualModules: runningTenon(),
    });
    // Left to Node, a JavaScript file would look for Tenon by itself.
    const how = { filename: path, ext: extname(path).toLowerCase(), async: true, forceTranspile: true };
    return await take(await jiti.evalModule(source, how));
  } catch (error) {
    throw error instanceof TenonError ? error : scriptFailed(path, error);
  }
}

/** Models that were defined with another copy of Tenon would mean nothing to this one. Each loads on first use. */
function runningTenon(): Record<string, unknown> {
  const load = createRequire(__filename);
  const modules = {};
  for (const [name, file] of Object.entries(ENTRY_POINTS)) {
    const get = (): unknown => load(`../../../public-api/src/${file}.js`);
    Object.defineProperty(modules, name, { get, enumerable: true });
  }
  return modules;
}

/** The error itself is not kept as the cause: its stack or its fields can quote the file. */
function scriptFailed(path: string, error: unknown): TenonError {
  const reason = messageOf(error)
    .split('\n', 1)[0]!
    .trim()
    .replace(/(:\/\/[^:/\s]*:)\S*@/g, '$1***@');
  const place = /^\s*(?:at .*?)?((?:\/|[A-Z]:\\)(?:(?!node_modules)[^\n()])+:\d+):\d+\)?$/m.exec(stackOf(error))?.[1];
  return invalidConfig(`${path} could not be loaded: ${reason}${place ? ` (${place})` : ''}`);
}

const stackOf = (error: unknown): string => (error as Partial<Error> | undefined)?.stack ?? '';
