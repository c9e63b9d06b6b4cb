import type { BindType } from '@tenon/database';
import type { ColumnDefault, ColumnType } from '@tenon/dialect';
import type { Field } from './field';
import type { Mapping } from './mapping';

/** A model's fields, as they are for one tenant. Names are those of fields, except for the keys of `columnMap`. */
export interface ModelMetadata {
  readonly table: string;
  readonly attributes: string[];
  readonly primaryKey: string[];
  readonly nonPrimaryKey: string[];
  readonly notNull: string[];
  readonly dataTypes: Record<string, ColumnType>;
  readonly numeric: string[];
  readonly identity: string | null;
  readonly bindTypes: Record<string, BindType>;
  readonly skippedOnInsert: string[];
  readonly skippedOnUpdate: string[];
  readonly defaults: Record<string, ColumnDefault>;
  readonly allowEmpty: string[];
  /** Each column's field. */
  readonly columnMap: Record<string, string>;
}

export function metadataOf({ table, fields, key }: Mapping): ModelMetadata {
  const names = (test: (field: Field) => unknown): string[] => fields.filter(test).map(({ name }) => name);
  const byName = <T>(value: (field: Field) => T, among = fields): Record<string, T> =>
    Object.fromEntries(among.map((field) => [field.name, value(field)]));
  return {
    table: table.name,
    attributes: names(() => true),
    primaryKey: key.map(({ name }) => name),
    nonPrimaryKey: names((field) => !key.includes(field)),
    notNull: names(({ column }) => !column.nullable),
    dataTypes: byName(({ column }) => column.type),
    numeric: names(({ type }) => type.isNumeric),
    identity: names(({ column }) => column.autoIncrement)[0] ?? null,
    bindTypes: byName(({ type }) => type.bindType),
    skippedOnInsert: names(({ insertable }) => !insertable),
    skippedOnUpdate: names(({ updatable }) => !updatable),
    defaults: byName(
      ({ column }) => structuredClone(column.default),
      fields.filter(({ column }) => column.default !== null),
    ),
    allowEmpty: names((field) => field.type.isText && field.options.allowEmpty !== false),
    columnMap: Object.fromEntries(fields.map(({ name, column }) => [column.name, name])),
  };
}
