import { createHash } from 'node:crypto';
import { BoundedCache, type Route } from '@tenon/db-adapter';
import { type Dialect, type Engine, explainerOf, shapeOf } from '@tenon/dialect';
import { shorten } from '../shorten';

/** What all statements that differ only in their values and their tenant have in common. */
export interface Shape {
  readonly id: string;
  readonly sql: string;
  readonly isSelect: boolean;
  readonly engine: Engine;
  /** What to ask a server for the plan of, if it can have one. */
  readonly template: string | undefined;
}

const REMEMBERED = 2000;
const LONGEST_READ = 16_000;
const LONGEST_SHOWN = 4000;

/** Finds the shape of a statement, which for a text seen lately costs one look-up. */
export class Shapes {
  readonly #known: Partial<Record<Engine, BoundedCache<string, Shape>>> = {};

  of(text: string, { qualifier, server: { dialect } }: Route): Shape {
    const whole = text.length <= LONGEST_READ;
    const start = whole ? text : text.slice(0, LONGEST_READ);
    const sql = qualifier === '' ? start : start.replaceAll(qualifier, '');
    if (!whole) return read(sql, dialect, false);
    const known = (this.#known[dialect.engine] ??= new BoundedCache(REMEMBERED));
    return known.get(sql) ?? known.set(sql, read(sql, dialect, true));
  }
}

function read(statement: string, dialect: Dialect, whole: boolean): Shape {
  const { engine, lexicon } = dialect;
  const { text, template } = shapeOf(statement, dialect);
  const kept = whole ? text : `${text.replace(/(?<=\))[^)]*$/, '')} ...`;
  return {
    id: createHash('sha256').update(kept).digest('hex').slice(0, 16),
    sql: shorten(kept, LONGEST_SHOWN),
    isSelect: /^[\s(]*(?:SELECT|WITH)\b/i.test(text),
    engine,
    template: whole && explainerOf(engine).accepts(template, lexicon) ? template : undefined,
  };
}
