import { decodeInteger } from '@tenon/db-adapter';
import { expr, type Parameter } from '@tenon/dialect';
import { type Field, uniqueKeysOf } from '@tenon/model-mapping';
import { filterOf } from '../conditions/filter';
import { matchKeysLoosely } from '../conditions/lists';
import { orderOf, totalOrder } from '../conditions/ordering';
import type { Include } from '../conditions/shape';
import { relatedSource, StatementContext } from '../conditions/source';
import { TablesRead } from '../conditions/tables-read';
import type { ReadOptions } from '../inputs/read-options';
import { attachRelated } from '../records/attach-related';
import { noteEqualKeys } from '../records/equal-keys';
import { childToken, currentValue } from '../records/key-tokens';
import { stateOf } from '../records/record-state';
import { wasWrittenSince } from '../records/write-clock';
import { membersAgree, rowsAgree } from './cached-rows-agree';
import { type Canonicalize, equalTexts } from './equal-texts';
import { fetchParts, type Part } from './fetch-parts';
import type { Hydrator } from './hydrator';

export interface Wanted {
  readonly include: Include;
  readonly owners: readonly object[];
}

/** How many times a read repeats a level because its owners were saved while the query was running. */
const MAX_REPEATS = 3;

/** Loads relations, and those that they include in turn, with one statement for each level. */
export async function loadIncludes(hydrator: Hydrator, wanted: readonly Wanted[], options: ReadOptions): Promise<void> {
  const { session } = hydrator;
  for (let level = wanted, repeats = 0; level.length > 0;) {
    const began = await hydrator.beginLevel();
    const context = new StatementContext(
      session,
      session.services.results.serves(session.scope, options) ? new TablesRead() : undefined,
    );
    const loads = level.map(({ include, owners }) => new RelationLoad(include, owners, hydrator));
    const asking = loads.filter((load) => load.needsRows);
    const parts = asking.map((load) => load.part(context));
    const rows = parts.length === 0 ? [] : await fetchParts(session, context, parts, options);
    for (const [at, load] of asking.entries()) if (load.hasCollatedKey) await load.matchTexts(rows[at]!, options);
    if (asking.some((load) => load.isOutdated(began)) && repeats++ < MAX_REPEATS) continue;
    level = loads.flatMap((load) => {
      const owners = load.attach(rows[asking.indexOf(load)] ?? []);
      return owners.length === 0 ? [] : load.include.shape.includes.map((include) => ({ include, owners }));
    });
  }
}

/** One relation of many owners. */
class RelationLoad {
  /** For each owner, the token of the key that leads to its rows. */
  readonly #tokens: unknown[];
  readonly #keys = new Map<unknown, Parameter[]>();
  /** Set if the database found keys to be equal although their tokens differ. */
  #canonicalize: Canonicalize | undefined;

  constructor(
    readonly include: Include,
    private readonly owners: readonly object[],
    private readonly hydrator: Hydrator,
  ) {
    const { ownFields, farFields, key } = include.relation;
    this.#tokens = owners.map((owner) => {
      const values = ownFields.map((field) => this.#valueOf(owner, field));
      const token = key.token(values);
      if (token !== undefined && !this.#keys.has(token))
        this.#keys.set(
          token,
          farFields.map((field, at) => field.encode(values[at])),
        );
      return token;
    });
  }

  get needsRows(): boolean {
    return this.#keys.size > 0;
  }

  /** Whether a save may have changed which members an owner has. */
  isOutdated(began: number): boolean {
    return (
      !this.include.relation.kind.followsOwnerKey && this.owners.some((owner) => wasWrittenSince(stateOf(owner), began))
    );
  }

  part(context: StatementContext): Part {
    const { relation, shape, where, orderBy, limit, offset = 0, withDeleted } = this.include;
    const { target, far, from, joins, guards } = relatedSource(context, relation, withDeleted);
    const owner = relation.farFields.map((field) => far.column(field));
    const compared = relation.farFields.map((field, at) => far.foreignKeyColumn(field, relation.key.references[at]!));
    return {
      values: [...shape.fields.map((field) => target.column(field)), ...(far === target ? [] : owner)],
      from,
      joins,
      where: expr.and([
        matchKeysLoosely(far, relation.farFields, [...this.#keys.values()], compared),
        filterOf(target, where),
        ...guards,
      ]),
      orderBy: relation.kind.matchesOneRow || this.#sortKey ? [] : totalOrder(target, orderOf(target, orderBy)),
      window: limit !== undefined || offset > 0 ? { owner: compared, offset, limit } : undefined,
      accepts: (rows) => !this.hydrator.isTracking || this.#agrees(rows),
    };
  }

  get hasCollatedKey(): boolean {
    return this.include.relation.key.references.some(({ equality }) => !equality.exact);
  }

  /** Asks the database which rows match which keys under the collation, unless the spellings already show it. */
  async matchTexts(rows: readonly unknown[][], options: ReadOptions): Promise<void> {
    const { key, kind } = this.include.relation;
    const { parent, references } = key;
    const found = rows.map(this.#keyReader());
    const tokens = new Set(found.map(key.token));
    const isUnique = uniqueKeysOf(parent).some((fields) =>
      fields.every((field) => references.includes(field) || (parent.confined && field === parent.tenant)),
    );
    // The values of a unique key differ from each other, so a text that is one of them can equal no other.
    const allMatch = [...tokens].every((token) => this.#keys.has(token));
    if (rows.length === 0 || (isUnique && allMatch && (!kind.matchesOneRow || tokens.size === this.#keys.size))) return;
    const keys = [...this.#keys.values(), ...found];
    this.#canonicalize = await equalTexts(this.hydrator.session, parent, references, keys, options);
  }

  /** Hydrates the rows and puts the records in their owners' relations. Returns each record once. */
  attach(fetched: unknown[][]): object[] {
    const { relation, shape, withDeleted } = this.include;
    const { property, key } = relation;
    const joined = relation.kind.usesJoinTable;
    const tokenOf = this.#tokenReader();
    const groupOf = (token: unknown): unknown =>
      this.#canonicalize && token !== undefined ? key.token(this.#canonicalize(this.#keys.get(token)!)) : token;
    const wanted = this.#canonicalize ? new Set([...this.#keys.keys()].map(groupOf)) : this.#keys;
    const groups = new Map<unknown, object[]>();
    const rows: unknown[][] = [];
    const destinations: object[][] = [];
    for (const row of this.#inOrder(fetched)) {
      const token = tokenOf(row);
      let group = groups.get(token);
      if (group ? !property.many : !wanted.has(token)) continue;
      if (!group) groups.set(token, (group = []));
      if (joined) row.length = shape.fields.length;
      rows.push(row);
      destinations.push(group);
    }
    const records = this.hydrator.hydrate(shape, rows);
    for (let at = 0; at < records.length; at++) destinations[at]!.push(records[at]!);

    const loaded = { partial: this.#isPartial, withDeleted };
    for (const [at, owner] of this.owners.entries()) {
      const token = this.#tokens[at];
      const group = groups.get(groupOf(token)) ?? [];
      // A join table without a unique key may name a record twice.
      const members = joined ? [...new Set(group)] : group;
      if (this.#canonicalize && !this.hydrator.plain && relation.kind.followsMemberKey)
        noteEqualKeys(key, stateOf(owner)!, members);
      if (this.hydrator.plain)
        Reflect.set(owner, property.name, property.many ? members.slice() : (members[0] ?? null));
      // Skip an owner whose foreign key was edited while the query was running: it has another parent now.
      else if (!relation.kind.followsOwnerKey || childToken(key, owner) === token) {
        this.hydrator.view.willAttach(stateOf(owner)!, property, members);
        attachRelated(stateOf(owner)!, relation, members, loaded);
      }
    }
    return joined ? [...new Set(records)] : records;
  }

  /**
   * The primary key, if it is an integer and no other order was asked for. Rows mostly arrive in that order anyway, so
   * sorting them here is cheaper than ORDER BY.
   */
  get #sortKey(): Field | undefined {
    const { relation, shape, orderBy, limit, offset } = this.include;
    const [key, ...more] = relation.target.key;
    const isWanted = !relation.kind.matchesOneRow && orderBy === undefined && limit === undefined && !offset;
    return isWanted && more.length === 0 && key?.type.isInteger && shape.fields.includes(key) ? key : undefined;
  }

  #inOrder(rows: unknown[][]): unknown[][] {
    const key = this.#sortKey;
    if (!key) return rows;
    const place = this.include.shape.fields.indexOf(key);
    if (rows.every((row, at) => at === 0 || Number(rows[at - 1]![place]) < Number(row[place]))) return rows;
    const keyed = rows.map((row) => ({ row, key: decodeInteger(row[place]) as number | bigint }));
    return keyed.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0)).map(({ row }) => row);
  }

  get #isPartial(): boolean {
    const { where, limit, offset } = this.include;
    return where !== undefined || limit !== undefined || !!offset;
  }

  /** The positions in a row of the key that identifies its owner. */
  get #places(): number[] {
    const { relation, shape } = this.include;
    return relation.farFields.map((field, at) =>
      relation.kind.usesJoinTable ? shape.fields.length + at : shape.fields.indexOf(field),
    );
  }

  #keyReader(): (row: readonly unknown[]) => unknown[] {
    const { farFields } = this.include.relation;
    const places = this.#places;
    return (row) => farFields.map((field, at) => field.codec.decode(row[places[at]!]));
  }

  /** Returns a function that gives the token of a row's owner. */
  #tokenReader(): (row: readonly unknown[]) => unknown {
    const { key } = this.include.relation;
    const [places, keyOf, canonicalize] = [this.#places, this.#keyReader(), this.#canonicalize];
    const read = (row: readonly unknown[]): unknown => key.token(canonicalize ? canonicalize(keyOf(row)) : keyOf(row));
    if (places.length > 1) return read;
    // An owner's rows mostly come together.
    const place = places[0]!;
    let raw: unknown, token: unknown;
    return (row) => (row[place] === raw ? token : ((raw = row[place]), (token = read(row))));
  }

  /** Whether cached rows match the scope's records, both in their values and in which owner has which members. */
  #agrees(rows: readonly unknown[][]): boolean {
    const { relation, shape } = this.include;
    if (!rowsAgree(this.hydrator.session.unit, shape, rows)) return false;
    if (this.#isPartial || relation.kind.followsOwnerKey) return true;
    const tokenOf = this.#tokenReader();
    const groups = new Map(this.#tokens.map((token) => [token, [] as unknown[][]]));
    for (const row of rows) groups.get(tokenOf(row))?.push(row);
    return this.owners.every((owner, at) => {
      const snapshot = stateOf(owner)!.snapshots?.[relation.property.index];
      return !snapshot || membersAgree(shape, snapshot, groups.get(this.#tokens[at])!);
    });
  }

  /** A parent is found by the key as it has been edited; children still refer to the key as it was saved. */
  #valueOf(owner: object, field: Field): unknown {
    if (this.hydrator.plain) return Reflect.get(owner, field.name);
    if (this.include.relation.kind.followsOwnerKey) return currentValue(field, owner);
    return field.fromStored(stateOf(owner)!.row[field.index]);
  }
}
