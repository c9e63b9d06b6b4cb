import { codecFor, decimalCodec, type ResultColumn } from '@tenon/db-adapter';
import type { Dialect } from '@tenon/dialect';
import { type Hydrator, wholeShape } from '@tenon/model-core';
import type { Output } from '../resolving/names';

type Decode = (wire: unknown) => unknown;

/** Makes an object of each row, keyed and decoded as the query selected it. */
export function plainRows(
  hydrator: Hydrator,
  outputs: readonly Output[],
  { rows, columns }: { readonly rows: unknown[][]; readonly columns: readonly ResultColumn[] },
): object[] {
  const { dialect } = hydrator.session.mappings;
  const readers = outputs.flatMap((output, at): { key: string; read: (row: unknown[]) => unknown }[] => {
    const { record } = output;
    if (!record) {
      const decode = decoderOf(output, columns[at], dialect);
      return [{ key: output.key, read: (row) => (row[at] === null ? null : decode(row[at])) }];
    }
    if (outputs[at - 1]?.record === record) return [];
    const shape = wholeShape(record.mapping);
    const read = (row: unknown[]): object | null => {
      const own = row.slice(at, at + shape.fields.length);
      // An outer join that found nothing.
      return own.every((value) => value === null) ? null : hydrator.hydrate(shape, [own])[0]!;
    };
    return [{ key: record.key!, read }];
  });
  return rows.map((row) => Object.fromEntries(readers.map(({ key, read }) => [key, read(row)])));
}

function decoderOf({ type, codec }: Output, reported: ResultColumn | undefined, dialect: Dialect): Decode {
  // No two engines give a computed decimal the same number of digits.
  if (type?.type === 'decimal') return (type.scale == null && codec ? codec : decimalCodec(type.scale, false)).decode;
  return (codec ?? codecFor(type ?? reported ?? { type: 'other' }, dialect)).decode;
}
