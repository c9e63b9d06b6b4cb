import { didYouMean, invalidQuery, quoted } from '@tenon/errors';
import type { Surroundings } from '../base/catalog';
import type { Dialect } from '../base/dialect';
import { INTEGER_TYPES } from '../schema/constant-default';
import type { Column, Table } from '../schema/schema-model';
import type { TableChange } from '../schema/specs';
import type { CheckDefinition, ColumnDefinition, IndexDefinition, ReferenceDefinition } from './definitions';
import { checkFields } from './fields';
import { checkColumn, readColumn } from './read-column';
import { findColumn, KeyReader } from './read-keys';

/** Checks what a caller asks of an existing table, and turns it into changes. */
export class TableEditor {
  constructor(
    private readonly table: Table,
    private readonly dialect: Dialect,
    private readonly surroundings: Surroundings,
  ) {}

  addColumn(definition: ColumnDefinition): TableChange[] {
    const column = readColumn(definition, definition?.primary === true, this.dialect);
    this.#refuseTaken('column', this.table.columns, column.name);
    return [{ kind: 'addColumn', column }, ...this.#keyChangesFor(definition)];
  }

  modifyColumn(definition: ColumnDefinition): TableChange[] {
    checkColumn(definition);
    const from = findColumn(this.table, definition.name);
    const stated = Object.fromEntries(Object.entries(definition).filter(([, value]) => value !== undefined));
    const whole = { ...this.#retainedFields(from, definition), ...stated, name: from.name };
    const column = readColumn(whole, from.primary || definition.primary === true, this.dialect);
    return [{ kind: 'modifyColumn', column, from }, ...this.#keyChangesFor(definition)];
  }

  dropColumn(name: string): TableChange[] {
    const column = findColumn(this.table, name);
    if (this.table.columns.length === 1) {
      throw invalidQuery(
        `${quoted(name)} is the only column of table ${quoted(this.table.name)}. Drop the table instead.`,
      );
    }
    return [{ kind: 'dropColumn', column }];
  }

  addPrimaryKey(given: readonly string[]): TableChange[] {
    checkFields({ columns: given }, { columns: 'names' }, 'the primary key', ['columns']);
    if (given.length === 0) throw invalidQuery('Give the primary key at least one column.');
    for (const name of given) findColumn(this.table, name);
    return [this.#newKey(given)];
  }

  dropPrimaryKey(): TableChange[] {
    if (this.table.primaryKey.length === 0)
      throw invalidQuery(`Table ${quoted(this.table.name)} has no primary key to drop.`);
    return [{ kind: 'dropPrimaryKey' }];
  }

  addIndex(definition: IndexDefinition): TableChange[] {
    const index = this.#keys().index(definition);
    this.#refuseTaken('index', this.table.indexes, index.name);
    return [{ kind: 'addIndex', index }];
  }

  modifyIndex(definition: IndexDefinition): TableChange[] {
    const index = this.#keys().index(definition);
    return [...this.dropIndex(definition.name!), { kind: 'addIndex', index }];
  }

  dropIndex(name: string): TableChange[] {
    return [{ kind: 'dropIndex', index: this.#find('index', this.table.indexes, name) }];
  }

  addReference(definition: ReferenceDefinition): TableChange[] {
    const reference = this.#keys().reference(definition);
    this.#refuseTaken('reference', this.table.references, reference.name);
    return [{ kind: 'addReference', reference }];
  }

  modifyReference(definition: ReferenceDefinition): TableChange[] {
    const reference = this.#keys().reference(definition);
    return [...this.dropReference(definition.name!), { kind: 'addReference', reference }];
  }

  dropReference(name: string): TableChange[] {
    return [{ kind: 'dropReference', reference: this.#find('reference', this.table.references, name) }];
  }

  addCheck(definition: CheckDefinition): TableChange[] {
    const check = this.#keys().check(definition);
    this.#refuseTaken('check', this.table.checks, check.name);
    return [{ kind: 'addCheck', check }];
  }

  dropCheck(name: string): TableChange[] {
    return [{ kind: 'dropCheck', check: this.#find('check', this.table.checks, name) }];
  }

  /** What a column keeps unless told otherwise: nobody who widens one means to lose its numbering or its collation. */
  #retainedFields(from: Column, { type, nativeType, engine }: ColumnDefinition): Partial<ColumnDefinition> {
    if (engine !== undefined && engine !== this.dialect.engine) return {};
    const { collation, comment, generated, invisible, autoIncrement, identity, sequence, reusesIds } = from;
    const newType = type ?? this.dialect.ddl.valueType(nativeType ?? '').type;
    return {
      collation,
      comment,
      generated,
      invisible,
      ...(autoIncrement && INTEGER_TYPES.includes(newType) && { autoIncrement, identity, sequence }),
      // In a description from the catalog, a missing `reusesIds` means false, so the old value is not kept.
      ...(engine === undefined && { reusesIds }),
      ...(type === 'enum' && from.type === 'enum' && { nativeType: from.nativeType, values: from.values }),
    };
  }

  #keyChangesFor({ name, primary, unique, after }: ColumnDefinition): TableChange[] {
    if (after)
      findColumn({ ...this.table, columns: this.table.columns.filter((column) => column.name !== name) }, after);
    const changes = primary && !this.table.primaryKey.includes(name) ? [this.#newKey([name])] : [];
    const isUnique = this.table.indexes.some((index) => index.unique && !index.where && index.columns.join() === name);
    if (!unique || isUnique) return changes;
    return [...changes, { kind: 'addIndex', index: this.#keys([{ name }]).index({ columns: [name], unique }) }];
  }

  #newKey(columns: readonly string[]): TableChange {
    if (this.table.primaryKey.length === 0) return { kind: 'addPrimaryKey', columns };
    throw invalidQuery(
      `Table ${quoted(this.table.name)} already has a primary key. Drop it first, with dropPrimaryKey.`,
    );
  }

  #keys(columns: readonly { name: string }[] = this.table.columns): KeyReader {
    const { name, indexes, references, checks } = this.table;
    const own = [...indexes, ...references, ...checks].map((key) => key.name);
    return new KeyReader({ name, columns }, this.dialect, [...this.surroundings.objects, ...own]);
  }

  #find<Key extends { readonly name: string }>(kind: string, keys: readonly Key[], name: string): Key {
    checkFields({ name }, { name: 'name' }, `the ${kind}`, ['name']);
    const key = keys.find((candidate) => candidate.name === name);
    if (key) return key;
    const names = keys.map((candidate) => candidate.name);
    const hint = didYouMean(name, names) || ` It has ${names.map(quoted).join(', ') || 'none'}.`;
    throw invalidQuery(`Table ${quoted(this.table.name)} has no ${kind} ${quoted(name)}.${hint}`, {
      table: this.table.name,
    });
  }

  #refuseTaken(kind: string, existing: readonly { readonly name: string }[], name: string): void {
    if (!existing.some((candidate) => candidate.name === name)) return;
    throw invalidQuery(
      `Table ${quoted(this.table.name)} already has the ${kind} ${quoted(name)}. Choose another name.`,
    );
  }
}
