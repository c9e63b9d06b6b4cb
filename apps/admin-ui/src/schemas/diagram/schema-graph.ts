import type { Column, Table } from '@tenon/admin';

/** In pixels. The boxes are drawn to these measures, so the layout needs no measuring. */
export const BOX = { width: 216, header: 34, row: 22, padding: 8 };

/** With more tables than this, only their keys are drawn. */
const MAX_TABLES_IN_FULL = 30;
const MAX_COLUMNS = 16;

export interface TableBox {
  name: string;
  columns: (Column & { foreign: boolean })[];
  /** Columns that are not drawn. */
  hidden: number;
  height: number;
}

export interface TableLink {
  from: string;
  to: string;
  /** From the top of each box to the middle of the column's row. */
  fromOffset: number;
  toOffset: number;
}

export interface SchemaGraph {
  boxes: TableBox[];
  links: TableLink[];
}

/** What to draw: every table, or the one in focus with those that it refers to and those that refer to it. */
export function schemaGraph(all: readonly Table[], focus?: string): SchemaGraph {
  const references = all.flatMap(({ name, references }) =>
    references.filter(({ referencedSchema }) => !referencedSchema).map((reference) => ({ ...reference, table: name })),
  );
  const near = references.filter(({ table, referencedTable }) => table === focus || referencedTable === focus);
  const wanted = new Set([focus, ...near.flatMap(({ table, referencedTable }) => [table, referencedTable])]);
  const tables = focus === undefined ? all : all.filter(({ name }) => wanted.has(name));

  const boxes = new Map(
    tables.map((table) => {
      const targets = references.filter(({ referencedTable }) => referencedTable === table.name);
      const inFull = tables.length <= MAX_TABLES_IN_FULL || table.name === focus;
      return [
        table.name,
        boxOf(
          table,
          targets.flatMap(({ referencedColumns }) => referencedColumns),
          inFull,
        ),
      ];
    }),
  );
  const links = references.flatMap(({ table, columns, referencedTable, referencedColumns }): TableLink[] => {
    const [from, to] = [boxes.get(table), boxes.get(referencedTable)];
    if (!from || !to) return [];
    return [
      {
        from: from.name,
        to: to.name,
        fromOffset: offsetOf(from, columns[0]),
        toOffset: offsetOf(to, referencedColumns[0]),
      },
    ];
  });
  return { boxes: [...boxes.values()], links };
}

function boxOf(table: Table, referenced: string[], inFull: boolean): TableBox {
  const foreign = new Set(table.references.flatMap(({ columns }) => columns));
  const columns = table.columns
    .map((column) => ({ ...column, foreign: foreign.has(column.name) }))
    .filter(
      (column, at) =>
        column.primary || column.foreign || referenced.includes(column.name) || (inFull && at < MAX_COLUMNS),
    );
  const hidden = table.columns.length - columns.length;
  const rows = columns.length + (hidden > 0 ? 1 : 0);
  return { name: table.name, columns, hidden, height: BOX.header + rows * BOX.row + BOX.padding };
}

function offsetOf({ columns }: TableBox, column: string | undefined): number {
  const row = columns.findIndex(({ name }) => name === column);
  return row < 0 ? BOX.header / 2 : BOX.header + BOX.padding / 2 + (row + 0.5) * BOX.row;
}
