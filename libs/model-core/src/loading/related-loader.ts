import { invalidQuery } from '@tenon/errors';
import type { Mapping, Relation, RelationProperty, RelationValue } from '@tenon/model-mapping';
import { wholeShape } from '../conditions/shape';
import type { ReadOptions } from '../inputs/read-options';
import { attachToUnit } from '../records/attach-to-unit';
import { relationEdited } from '../records/changes';
import { childToken } from '../records/key-tokens';
import { mergeRow } from '../records/merge-row';
import type { RecordState } from '../records/record-state';
import type { ModelSession } from '../session/model-session';
import { endOfTick } from './end-of-tick';
import { Hydrator } from './hydrator';
import { loadIncludes } from './includes';
import { readAgain } from './read-again';

export type OwnersByRelation = Map<Relation, Set<RecordState>>;

interface Batch {
  readonly frame: unknown;
  readonly readOnly: boolean;
  readonly primary: boolean;
  readonly owners: OwnersByRelation;
  readonly done: Promise<void>;
}

const loaders = new WeakMap<ModelSession, RelatedLoader>();

export function relatedLoaderOf(session: ModelSession): RelatedLoader {
  let loader = loaders.get(session);
  if (!loader) loaders.set(session, (loader = new RelatedLoader(session)));
  return loader;
}

/** Gathers the relations that one scope asks for in one tick, and loads them together. */
class RelatedLoader {
  #gathering: Batch[] = [];

  constructor(private readonly session: ModelSession) {}

  async get(mapping: Mapping, record: object, property: RelationProperty, primary: boolean): Promise<RelationValue> {
    const state = attachToUnit(record, this.session.unit, mapping);
    const relation = mapping.relation(property);
    if (state.status === 'new' && !relation.kind.followsOwnerKey) {
      if (property.many && property.read(record) === undefined) property.write(record, []);
      return property.read(record) ?? null;
    }
    while (!isWhole(state, relation)) {
      if (this.session.services.settings.strict) {
        throw invalidQuery(
          `${property.label} is not loaded, and the ORM is strict. Load it with include: { ${property.name}: true }.`,
        );
      }
      await this.#join(state, relation, primary);
    }
    return property.read(record);
  }

  #join(state: RecordState, relation: Relation, primary: boolean): Promise<void> {
    const { session } = this;
    const { readOnly } = state;
    const frame = session.services.transactions.frameFor(session.scope.route);
    let batch = this.#gathering.find(
      (other) => other.frame === frame && other.readOnly === readOnly && other.primary === primary,
    );
    if (!batch) {
      const owners: OwnersByRelation = new Map();
      const done = endOfTick().then(() => {
        this.#gathering = this.#gathering.filter((other) => other.owners !== owners);
        return loadWhole(session, owners, { readOnly, primary });
      });
      this.#gathering.push((batch = { frame, readOnly, primary, owners, done }));
    }
    batch.owners.set(relation, (batch.owners.get(relation) ?? new Set()).add(state));
    return batch.done;
  }
}

function isWhole({ record, snapshots }: RecordState, { property, kind, key }: Relation): boolean {
  const held = property.read(record);
  const snapshot = snapshots?.[property.index];
  if (held === undefined || (property.many && !Array.isArray(held))) return false;
  if (!property.many && relationEdited(held, snapshot)) return true;
  return (
    snapshot !== undefined && !snapshot.partial && (!kind.followsOwnerKey || snapshot.key === childToken(key, record))
  );
}

export async function loadWhole(
  session: ModelSession,
  wanted: OwnersByRelation,
  options: ReadOptions = {},
): Promise<void> {
  for (const [relation, states] of wanted) await fillKeys(session, relation, states);
  const hydrator = new Hydrator(session, options);
  const includes = [...wanted].map(([relation, states]) => ({
    include: { relation, shape: wholeShape(relation.target) },
    owners: [...states].map(({ record }) => record),
  }));
  await loadIncludes(hydrator, includes, options);
  await hydrator.finish();
}

/** A record that was loaded with `select` may lack the key that leads to the relation. */
export async function fillKeys(
  session: ModelSession,
  { owner, ownFields }: Relation,
  states: Iterable<RecordState>,
): Promise<void> {
  const lacking = [...states].filter(
    ({ status, row }) => status === 'saved' && ownFields.some(({ index }) => row[index] === undefined),
  );
  if (lacking.length === 0) return;
  const rows = await readAgain(session, owner, lacking, 'loading a relation');
  for (const [at, row] of rows.entries()) if (row) mergeRow(lacking[at]!, owner, row);
}
