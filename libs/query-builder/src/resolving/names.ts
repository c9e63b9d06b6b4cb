import { expr, type Expression } from '@tenon/dialect';
import { didYouMean, invalidQuery, quoted } from '@tenon/errors';
import type { Source } from '@tenon/model-core';
import type { Field, Mapping } from '@tenon/model-mapping';
import type { Alias, Term, TermOf } from '../tree/tree';
import type { Resolution } from './resolution';
import { fieldOf, type Typed, type Typing, typingOf } from './typed';

/** One column of a query's result. */
export interface Output extends Typed {
  readonly key: string;
  /** Its name in the SQL. */
  readonly column: string;
  /** The term that was selected. Absent for a column that came from `*`. */
  readonly term?: Term | undefined;
  readonly at?: number | undefined;
  /** Shared by the columns that together make one record. Without a key, the record is the whole row. */
  readonly record?: { readonly mapping: Mapping; readonly key?: string | undefined } | undefined;
}

export type Columns = readonly (Typing & Pick<Output, 'key' | 'column'>)[];

/** A common table's name in the SQL, and its columns. */
interface CommonTableColumns {
  readonly name: string;
  readonly columns: Columns;
}

/** Something in FROM or JOIN. */
export interface Table {
  readonly alias: Alias;
  /** What messages call it. */
  readonly label: string;
  readonly keys: readonly string[];
  /** Present for a model. */
  readonly source?: Source | undefined;
  find(key: string): Typed | undefined;
}

export function modelTable(alias: Alias, source: Source): Table {
  const { mapping } = source;
  return {
    alias,
    label: mapping.name,
    keys: mapping.fields.map(({ name }) => name),
    source,
    find(key) {
      const field = mapping.findField(key);
      return field && fieldOf(source, field);
    },
  };
}

/** @param name Its name in the SQL, or undefined if its columns are written without a qualifier. */
export function queryTable(alias: Alias, name: string | undefined, columns: Columns): Table {
  return {
    alias,
    label: typeof alias === 'string' ? quoted(alias) : 'The query',
    keys: columns.map(({ key }) => key),
    find(key) {
      const found = columns.find((each) => each.key === key);
      return found && { node: expr.typedColumn(found.column, name, found.type), ...typingOf(found) };
    },
  };
}

/** The selected values that a clause such as HAVING or ORDER BY can refer to. */
export interface VisibleOutputs {
  readonly outputs: readonly Output[];
  /** A key of the result wins over a field of the same name. */
  readonly outputsFirst: boolean;
  /** In HAVING, the expressions that the rows are grouped by. */
  readonly groups?: readonly Expression[] | undefined;
}

/** The names that one part of a statement can use. */
export class Names {
  constructor(
    readonly resolution: Resolution,
    readonly outer?: Names,
    readonly tables: Table[] = [],
    readonly visible?: VisibleOutputs,
    readonly commonTables = new Map<string, CommonTableColumns>(),
    /** The fields of these tables that have been looked up, also from subqueries. */
    readonly used = new Set<Field>(),
  ) {}

  inner(): Names {
    return new Names(this.resolution, this);
  }

  withOutputs(visible: VisibleOutputs): Names {
    return new Names(this.resolution, this.outer, this.tables, visible, this.commonTables, this.used);
  }

  /** This level and those around it, from the inside out. */
  get levels(): Names[] {
    const levels: Names[] = [this];
    for (let level = this.outer; level; level = level.outer) levels.push(level);
    return levels;
  }

  add(table: Table): void {
    if (this.tables.some(({ alias }) => alias === table.alias))
      throw invalidQuery(`Two sources are called ${quoted(String(table.alias))}. Give one of them another alias.`);
    this.tables.push(table);
  }

  commonTable(name: string): CommonTableColumns | undefined {
    return this.commonTables.get(name) ?? this.outer?.commonTable(name);
  }

  *commonNames(): Iterable<string> {
    for (const { commonTables } of this.levels) yield* commonTables.keys();
  }

  table(alias: Alias): Table {
    const tables = this.levels.flatMap((level) => level.tables);
    const found = tables.find((table) => table.alias === alias);
    if (found) return found;
    if (typeof alias === 'symbol') throw invalidQuery('An expression is used outside the query that it was made for.');
    const renamed = tables.find(({ label, alias: own }) => label === alias && typeof own === 'string');
    const aliases = tables.map((table) => table.alias).filter((each) => typeof each === 'string');
    const hint = renamed
      ? ` It goes by ${quoted(String(renamed.alias))} here.`
      : relationHint(tables, alias) || didYouMean(alias, aliases);
    throw invalidQuery(`Nothing in FROM or JOIN is called ${quoted(alias)}.${hint}`);
  }

  lookUp({ qualifier, name }: TermOf<'name'>): Typed {
    const found = qualifier === undefined ? this.#unqualified(name) : this.table(qualifier).find(name);
    if (!found) throw this.#unknown(name, qualifier === undefined ? undefined : this.table(qualifier));
    const { source, field } = found.origin ?? {};
    if (field) this.levels.find(({ tables }) => tables.some((table) => table.source === source))?.used.add(field);
    return found;
  }

  #unqualified(name: string): Typed | undefined {
    const output = this.visible?.outputs.find(({ key }) => key === name);
    if (output && this.visible!.outputsFirst) return output;
    for (const { tables } of this.levels) {
      const [owner, duplicate] = tables.filter((table) => table.keys.includes(name));
      if (duplicate && !output) {
        const choices = [owner!, duplicate].map(({ alias }) => `${String(alias)}.${name}`);
        throw invalidQuery(`${quoted(name)} could be ${choices.join(' or ')}. Say which.`);
      }
      if (owner && !duplicate) return owner.find(name);
      if (output) return output;
    }
    return undefined;
  }

  #unknown(name: string, owner: Table | undefined): Error {
    const tables = owner ? [owner] : this.levels.flatMap((level) => level.tables);
    const outputs = owner ? [] : (this.visible?.outputs ?? []);
    const hint =
      relationHint(tables, name) ||
      didYouMean(name, [...tables.flatMap(({ keys }) => keys), ...outputs.map(({ key }) => key)]);
    const { forTenant } = this.resolution.caller.mappings;
    const subject = tables.length === 1 ? `${tables[0]!.label} has` : 'There is';
    return invalidQuery(`${subject} no field ${quoted(name)}${forTenant}.${hint}`);
  }
}

function relationHint(tables: readonly Table[], name: string): string {
  const isRelation = tables.some(({ source }) => source?.mapping.definition.findRelation(name));
  return isRelation ? ' It is a relation: join it to reach its fields.' : '';
}
