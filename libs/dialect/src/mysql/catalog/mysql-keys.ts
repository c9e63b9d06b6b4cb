import { grouped, indexKeys, present } from '../../schema/descriptions';
import type { Index, IndexPart, Reference, TableOptions } from '../../schema/schema-model';
import { mysqlExpression, type Origin } from './mysql-expressions';
import type { ActionRow, IndexRow, KeyRow, PartitionRow, ReferenceRow } from './mysql-queries';

/** The catalog has a row for each column of a key. */
function byKey<Row extends KeyRow>(rows: readonly Row[]): [Row, ...Row[]][] {
  const rowsOf = grouped(rows, (row) => row.name);
  return [...new Set(rows.map((row) => row.name))].map((name) => rowsOf(name) as [Row, ...Row[]]);
}

export function mysqlIndexes(rows: readonly IndexRow[], origin: Origin): Index[] {
  const partOf = ({ column, expression, direction, length, method }: IndexRow): IndexPart => ({
    ...(column === null ? { expression: mysqlExpression(expression ?? '', origin) } : { column }),
    ...present({ descending: direction === 'D', length: method !== 'SPATIAL' && length }),
  });
  return byKey(rows).map((keys) => {
    const [{ name, nonUnique, method }] = keys;
    const using = method !== 'BTREE' && method.toLowerCase();
    return { name, ...indexKeys(keys.map(partOf)), unique: Number(nonUnique) === 0, ...present({ using }) };
  });
}

export function mysqlReferences(
  rows: readonly ReferenceRow[],
  actions: readonly ActionRow[],
  origin: Origin,
): Reference[] {
  return byKey(rows).map((keys) => {
    const [{ name, referencedSchema, referencedTable }] = keys;
    // MariaDB hides the actions from a user who may only read.
    const { onDelete = 'RESTRICT', onUpdate = 'RESTRICT' } = actions.find((row) => row.name === name) ?? {};
    return {
      name,
      columns: keys.map((key) => key.column),
      ...present({ referencedSchema: referencedSchema !== origin.database && referencedSchema }),
      referencedTable,
      referencedColumns: keys.map((key) => key.referencedColumn),
      onDelete,
      onUpdate,
    };
  });
}

export function mysqlPartitioning(rows: readonly PartitionRow[]): Pick<TableOptions, 'partitionBy' | 'partitions'> {
  if (!rows[0]) return {};
  const { method, expression } = rows[0];
  const boundOf = ({ bound }: PartitionRow): string => {
    if (method.startsWith('RANGE')) return `VALUES LESS THAN (${bound})`;
    if (!method.startsWith('LIST')) return '';
    return bound === null || bound === 'DEFAULT' ? 'DEFAULT' : `VALUES IN (${bound})`;
  };
  return {
    partitionBy: `${method} (${expression ?? ''})`,
    partitions: rows.map((row) => ({ name: row.name, bound: boundOf(row) })),
  };
}
