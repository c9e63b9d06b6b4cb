import { checkLimit, invalidQuery, quoted } from '@tenon/errors';
import type { Item, Term } from '../tree/tree';
import type { Names, Output, Table } from './names';
import { isPlainName, type Resolution } from './resolution';
import { resolveTerm } from './terms';
import type { Typing } from './typed';

type Unnamed = Omit<Output, 'key' | 'column'> & { readonly key?: string | undefined };

/** The lowest limit of any engine (PostgreSQL's). */
const MAX_COLUMNS = 1664;

/** What a SELECT lists, with each `*` spelt out, and each column given a key and a name of its own. */
export function resolveOutputs(names: Names, items: readonly Item[], expected: readonly Typing[] = []): Output[] {
  const outputs: Unnamed[] = [];
  for (const item of items) {
    const made = names.resolution.within(item, () =>
      outputsOf(names, item, items.length === 1, expected[outputs.length]),
    );
    for (const output of made) outputs.push({ ...output, at: item.at });
    checkLimit('The number of selected values', outputs.length, MAX_COLUMNS, 'Select fewer.');
  }
  const keys = new Set(outputs.map(({ key }) => key));
  const columns = new Set<string>();
  return outputs.map((output, at): Output => {
    const key = output.key ?? defaultKey(output.term!, at, keys);
    const column = isPlainName(key) && !columns.has(key.toLowerCase()) ? key : `_c${at + 1}`;
    keys.add(key);
    columns.add(column.toLowerCase());
    return { ...output, key, column };
  });
}

/** Two columns with one key would lose one of them. */
export function checkKeysDiffer(resolution: Resolution, outputs: readonly Output[], asRecords: boolean): void {
  const owners = new Map<string, unknown>();
  for (const output of outputs) {
    const { record } = output;
    const [key, owner] = asRecords && record?.key !== undefined ? [record.key, record] : [output.key, output];
    resolution.within(output, () => {
      if ((owners.get(key) ?? owner) !== owner)
        throw invalidQuery(`${quoted(key)} is selected twice. Give one of them another name.`);
    });
    owners.set(key, owner);
  }
}

function defaultKey(term: Term, at: number, taken: ReadonlySet<unknown>): string {
  const name = term.kind === 'call' ? term.name.toLowerCase() : undefined;
  return name !== undefined && !taken.has(name) ? name : `column${at + 1}`;
}

function outputsOf(names: Names, item: Item, alone: boolean, expected: Typing | undefined): Unnamed[] {
  if (item.kind === 'record') return recordOf(names.table(item.qualifier), item.key);
  if (item.kind === 'all') {
    const [first] = names.tables;
    if (!first) throw invalidQuery('* needs a FROM.');
    const tables =
      item.qualifier !== undefined ? [names.table(item.qualifier)] : first.source && alone ? [first] : names.tables;
    return alone && tables[0]!.source ? recordOf(tables[0]!) : tables.flatMap(fieldsOf);
  }
  const { term, key = term.kind === 'name' ? term.name : undefined } = item;
  if (
    term.kind === 'name' &&
    term.qualifier === undefined &&
    !names.tables.some(({ keys }) => keys.includes(term.name))
  ) {
    const table = names.tables.find(({ alias }) => alias === term.name);
    if (table) return recordOf(table, alone ? item.key : key);
  }
  const typed = resolveTerm(names, term, expected);
  const { node } = typed;
  return [{ ...typed, node: node.kind === 'column' ? node : { kind: 'repeated', operand: node }, key, term }];
}

const fieldsOf = (table: Table): Unnamed[] => table.keys.map((key) => ({ ...table.find(key)!, key }));

function recordOf(table: Table, key?: string): Unnamed[] {
  if (!table.source) throw invalidQuery(`${table.label} is no model, so it has no records. Select its fields.`);
  const record = { mapping: table.source.mapping, key };
  return fieldsOf(table).map((output) => ({ ...output, record }));
}
