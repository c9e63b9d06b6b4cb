import { invalidConfig, quoted, TenonError } from '@tenon/errors';
import type { Orm } from '@tenon/orm';
import type { Command } from 'commander';
import { oneTenant } from '../terminal/chosen-tenants';
import type { Cli } from '../terminal/cli';
import { counted, textTable } from '../terminal/text-table';

interface Options {
  tenant?: string;
  param?: string[];
}

type Result = Record<string, unknown>[] | { affectedRows: number };

export function query(program: Command, cli: Cli): void {
  program
    .command('query')
    .description('run a model query')
    .usage('[options] [url] <text>')
    .argument('[url]', 'a database, in place of the config file')
    .argument('[text]', 'SQL over models and their fields')
    .option('-t, --tenant <id>', 'the tenant to ask')
    .option('-p, --param <name=value>', 'the value of a :name; may be repeated', (pair, earlier: string[] = []) => [
      ...earlier,
      pair,
    ])
    .action(async (first: string | undefined, second: string | undefined, options: Options) => {
      const [url, text] = second === undefined ? [undefined, first] : [first, second];
      if (text === undefined || /^\w+:\S*$/.test(text))
        throw invalidConfig('Give the text of a query, as in: tenon query URL "SELECT * FROM Invoice".');
      const params = Object.fromEntries((options.param ?? []).map(nameAndValue));
      try {
        const result = await ask(await cli.orm(url), options.tenant, text, params);
        cli.output.result(result, () => describe(result));
      } catch (error) {
        if (!(error instanceof TenonError)) throw error;
        // Errors are printed on one line, which would misalign the excerpt's caret.
        const [message, ...excerpt] = error.message.split('\n');
        cli.output.error(new TenonError(error.code, message!));
        for (const line of excerpt) cli.output.say(line);
        cli.exitCode = 1;
      }
    });
}

function nameAndValue(pair: string): [string, string] {
  const at = pair.indexOf('=');
  if (at < 1) throw invalidConfig(`--param takes name=value, and ${quoted(pair)} is not that.`);
  return [pair.slice(0, at), pair.slice(at + 1)];
}

async function ask(orm: Orm, id: string | undefined, text: string, params: Record<string, string>): Promise<Result> {
  const [{ kernelOf }, { modelsFromSnapshot }] = await Promise.all([import('@tenon/orm'), import('@tenon/codegen')]);
  const kernel = kernelOf(orm);
  const tenant = await oneTenant(kernel, id);
  const run = async (): Promise<Result> => {
    if (kernel.models.knownModels().length === 0)
      for (const model of modelsFromSnapshot(await kernel.schemas.of(tenant), kernel.models.settings))
        orm.repository(model);
    const result = (await orm.query(text, params)) as Result;
    return Array.isArray(result) ? result.map(asJson) : result;
  };
  return id === undefined ? orm.run(run) : orm.withTenant(id, run);
}

/** A record is shown through its own `toJSON`. */
function asJson(row: Record<string, unknown>): Record<string, unknown> {
  return typeof row.toJSON === 'function' ? (row as { toJSON(): Record<string, unknown> }).toJSON() : row;
}

function describe(result: Result): string {
  if (!Array.isArray(result)) return `${counted(result.affectedRows, 'row')} affected`;
  const total = counted(result.length, 'row');
  if (result.length === 0) return total;
  const keys = Object.keys(result[0]!);
  return `${textTable([keys, ...result.map((row) => keys.map((key) => cell(row[key])))])}\n\n${total}`;
}

function cell(value: unknown): string {
  if (value === null) return 'NULL';
  if (value instanceof Date) return value.toISOString();
  if (Buffer.isBuffer(value)) return `\\x${value.toString('hex')}`;
  if (typeof value === 'string' || typeof value === 'bigint') return String(value);
  return JSON.stringify(value, (_key, inner: unknown) => (typeof inner === 'bigint' ? String(inner) : inner));
}
