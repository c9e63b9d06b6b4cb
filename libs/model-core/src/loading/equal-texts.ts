import { expr, type Expression, type Select } from '@tenon/dialect';
import type { Field, Mapping } from '@tenon/model-mapping';
import { type StatementCaller, StatementContext } from '../conditions/source';
import type { ReadOptions } from '../inputs/read-options';
import type { ModelSession } from '../session/model-session';

type Key = readonly unknown[];

/** Replaces each text in a key with one chosen spelling, the same for all texts that the collation finds equal. */
export type Canonicalize = (key: Key) => Key;

/**
 * Asks the database which of these keys are equal under the collations of `fields`: `ß` equals `s` in one collation,
 * `ss` in another and only itself in a third. Returns `undefined`, with no query, if the keys' tokens are enough to
 * tell.
 */
export async function equalTexts(
  session: ModelSession,
  mapping: Mapping,
  fields: readonly Field[],
  keys: readonly Key[],
  options: ReadOptions = {},
): Promise<Canonicalize | undefined> {
  const spellings: (Map<unknown, string> | undefined)[] = [];
  for (const [at, field] of fields.entries()) {
    if (field.equality.exact) continue;
    const texts = [...new Set(keys.map((key) => key[at]))].filter((value) => typeof value === 'string');
    if (field.equality.areKnown(texts)) continue;
    const plan = mapping.dialect.compile(firstEquals(session, mapping, field, texts));
    const { rows } = await session.send(plan, undefined, { timeout: options.timeout, signal: options.signal });
    spellings[at] = new Map(rows.map(([own, first]) => [texts[Number(own) - 1], texts[Number(first) - 1]!]));
  }
  return spellings.length === 0 ? undefined : (key) => key.map((value, at) => spellings[at]?.get(value) ?? value);
}

/** For each text, its place in the list and that of the first text which equals it. It reads no row of the table. */
function firstEquals(caller: StatementCaller, mapping: Mapping, field: Field, texts: readonly string[]): Select {
  const source = new StatementContext(caller).root(mapping);
  const like: Select = {
    kind: 'select',
    columns: [{ value: source.column(field), alias: 'item' }],
    from: source.table,
    where: expr.or([]),
  };
  const place = expr.column('place');
  const first: Expression = { kind: 'call', name: 'MIN', args: [place], over: { partitionBy: [expr.column('item')] } };
  return {
    kind: 'select',
    columns: [{ value: place }, { value: first }],
    from: { kind: 'texts', texts, of: field.column, like, alias: '_texts' },
  };
}
