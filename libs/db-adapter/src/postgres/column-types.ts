import type { ColumnType, ValueType } from '@tenon/dialect';
import type { ResultColumn } from '../base/adapter';
import type { WireClient } from './wire-client';
import type { Field } from './wire';

/** Each type's id, and that of an array of it. */
const BUILT_IN: readonly (readonly [ColumnType, number, number])[] = [
  ['boolean', 16, 1000],
  ['binary', 17, 1001],
  ['text', 18, 1002],
  ['text', 19, 1003],
  ['bigint', 20, 1016],
  ['smallint', 21, 1005],
  ['integer', 23, 1007],
  ['text', 25, 1009],
  ['integer', 26, 1028],
  ['json', 114, 199],
  ['float', 700, 1021],
  ['double', 701, 1022],
  ['char', 1042, 1014],
  ['varchar', 1043, 1015],
  ['date', 1082, 1182],
  ['time', 1083, 1183],
  ['timestamp', 1114, 1115],
  ['timestamp', 1184, 1185],
  ['decimal', 1700, 1231],
  ['uuid', 2950, 2951],
  ['json', 3802, 3807],
];

const OTHER: ValueType = { type: 'other' };
const KNOWN = new Map<number, ValueType>(
  BUILT_IN.flatMap(([type, id, arrayId]) => [
    [id, { type }],
    [arrayId, { type: 'array', element: { type } }],
  ]),
).set(2278, OTHER);

const LOOK_UP = `SELECT typbasetype, CASE WHEN typcategory = 'A' AND typdelim = ',' AND typname LIKE '\\_%' THEN typelem ELSE 0 END
FROM pg_catalog.pg_type WHERE oid = `;

/** The portable types behind one database's type ids. */
export class ColumnTypes {
  readonly #byId = new Map<number, ValueType>();

  constructor(private readonly wireClient: WireClient) {}

  async describe(fields: readonly Field[] = []): Promise<ResultColumn[]> {
    const columns: ResultColumn[] = [];
    for (const { name, dataTypeID } of fields)
      columns.push({ name, ...(KNOWN.get(dataTypeID) ?? (await this.typeOf(dataTypeID))) });
    return columns;
  }

  async typeOf(id: number): Promise<ValueType> {
    const known = KNOWN.get(id) ?? this.#byId.get(id);
    if (known) return known;
    const { rows } = await this.wireClient.ask((wire) => wire.query(LOOK_UP + id));
    const [base, element] = rows[0]?.map(Number) ?? [];
    const type: ValueType = base
      ? await this.typeOf(base)
      : element
        ? { type: 'array', element: await this.typeOf(element) }
        : OTHER;
    this.#byId.set(id, type);
    return type;
  }
}
