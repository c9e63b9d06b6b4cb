import type { Column, Index, Reference, Table, View } from '@tenon/admin';

export const isTable = (relation: Table | View): relation is Table => 'primaryKey' in relation;

const words = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');

/** Where a column's value comes from when none is given. */
export function defaultText({ default: value, generated, identity, autoIncrement, onUpdate }: Column): string {
  if (generated) return `generated as ${generated.expression}`;
  if (identity) return identity === 'always' ? 'identity, always' : 'identity';
  if (autoIncrement) return 'auto increment';
  const constant = typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : value;
  const text = typeof constant === 'object' ? constant?.expression : String(constant);
  return words(text, onUpdate && `on update ${onUpdate}`);
}

export function columnText(column: Column): string {
  const source = defaultText(column);
  const isDefault = column.default !== null && !column.autoIncrement && !column.generated;
  return words(column.nativeType, !column.nullable && 'not null', isDefault && 'default', source);
}

export function indexKeys({ parts, columns }: Index): string {
  const keys = parts?.map(({ column, expression, length, descending, nulls }) =>
    words(`${column ?? expression}${length ? `(${length})` : ''}`, descending && 'desc', nulls && `nulls ${nulls}`),
  );
  return (keys ?? columns).join(', ');
}

export const indexTraits = ({ unique, using, include, where }: Index): string =>
  words(unique && 'unique', using, include && `include (${include.join(', ')})`, where && `where ${where}`);

export const referenceTarget = ({ referencedSchema, referencedTable, referencedColumns }: Reference): string =>
  `${referencedSchema ? `${referencedSchema}.` : ''}${referencedTable} (${referencedColumns.join(', ')})`;

export const referenceActions = ({ onDelete, onUpdate }: Reference): string =>
  words(
    onDelete !== 'NO ACTION' && `on delete ${onDelete}`,
    onUpdate !== 'NO ACTION' && `on update ${onUpdate}`,
  ).toLowerCase();
