import { type CatalogReader, dialectOf, type Engine } from '@tenon/dialect';
import { match, type Pair } from './compare-schemas';

/** Code that lives in a schema and is no part of its snapshot. */
export interface OtherObject {
  readonly kind: string;
  readonly name: string;
  /** The table that it belongs to. */
  readonly owner: string | null;
  /** The text that is compared to tell whether two objects are equal. */
  readonly body: string | null;
}

export async function readOtherObjects(
  engine: Engine,
  read: CatalogReader,
  namespace: string | undefined,
): Promise<OtherObject[]> {
  const query = dialectOf(engine).schemaRules.otherObjectsQuery;
  return (await read(
    query,
    query.match(/\?|\$1/g)?.map(() => namespace ?? null),
  )) as OtherObject[];
}

/** Lists the objects that must be created, changed or dropped by hand. */
export function otherObjectWork({ from, to }: Pair<readonly OtherObject[]>): string[] {
  const label = ({ kind, name, owner }: OtherObject): string =>
    `${kind} ${name}${owner === null ? '' : ` on ${owner}`}`;
  const unequal = match(from, to, (object) => `${label(object)} ${object.body?.replace(/\s+/g, ' ')}`);
  const { pairs, removed, added } = match(unequal.removed, unequal.added, label);
  return [
    ...added.map((object) => `${label(object)} is missing`),
    ...pairs.map((pair) => `${label(pair.from)} differs`),
    ...removed.map((object) => `${label(object)} is extra`),
  ].sort();
}
