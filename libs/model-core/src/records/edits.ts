import { definitionOfRecord, type RelationProperty, type RelationValue } from '@tenon/model-mapping';
import { changedFields, membersOf, relationEdited, replaceContents, sameMembers } from './changes';
import { unstorableEdits } from './missing-columns';
import type { RecordState } from './record-state';
import { ValueCopy } from './value-copy';

/** A part of a record that can be edited: a field, by the name of the property that holds it, or a relation. */
export type RecordPart = string | RelationProperty;

export const nameOfPart = (part: RecordPart): string => (typeof part === 'string' ? part : part.name);

type Properties = Record<string, unknown>;

/** An edited relation: what it held, and what the database was known to hold. */
interface RelationEdit {
  readonly held: RelationValue;
  readonly members: readonly object[];
  readonly known: readonly object[];
}

const NOTHING: ReadonlyMap<never, never> = new Map<never, never>();

/** A record's unsaved edits at one moment. It can tell what has been edited since, and undo that. */
export class Edits {
  static readonly NONE = new Edits(NOTHING, NOTHING, true);

  /**
   * @param knewColumns False for a new record whose columns were not known yet, so that only its own properties were
   * seen.
   */
  private constructor(
    private readonly values: ReadonlyMap<string, ValueCopy>,
    private readonly relations: ReadonlyMap<RelationProperty, RelationEdit>,
    private readonly knewColumns: boolean,
  ) {}

  static of(state: RecordState): Edits {
    const { record, snapshots, mapping } = state;
    let values: Map<string, ValueCopy> | undefined;
    let relations: Map<RelationProperty, RelationEdit> | undefined;
    for (const part of editedParts(state)) {
      if (typeof part === 'string') (values ??= new Map()).set(part, new ValueCopy((record as Properties)[part]));
      else {
        const held = part.read(record);
        const edit = { held, members: membersOf(held).slice(), known: snapshots?.[part.index]?.known ?? [] };
        (relations ??= new Map()).set(part, edit);
      }
    }
    if (!values && !relations && mapping) return Edits.NONE;
    return new Edits(values ?? NOTHING, relations ?? NOTHING, mapping !== undefined);
  }

  get parts(): RecordPart[] {
    return [...this.values.keys(), ...this.relations.keys()];
  }

  /** The parts of the record that have been edited since. An edit that has only been saved since is no change. */
  changedIn(state: RecordState): RecordPart[] {
    const added = editedParts(state).filter((part) => !this.has(part) && this.#couldSee(state, part));
    return this === Edits.NONE ? added : [...this.parts.filter((part) => !this.isStillIn(state, part)), ...added];
  }

  has(part: RecordPart): boolean {
    return typeof part === 'string' ? this.values.has(part) : this.relations.has(part);
  }

  /** Whether the part was edited at that moment, and has the same edit now. */
  isStillIn({ record, snapshots }: RecordState, part: RecordPart): boolean {
    if (typeof part === 'string') return this.values.get(part)?.equals((record as Properties)[part]) ?? false;
    const [edit, held] = [this.relations.get(part), part.read(record)];
    return (
      !!edit && held !== undefined && sameMembers(membersOf(held), membersAfter(edit, snapshots?.[part.index]?.known))
    );
  }

  /** How the relation's members differed from the database's: 1 for each that was added, and -1 for each removed. */
  movesIn(relation: RelationProperty): Map<object, number> {
    const { members = [], known = [] } = this.relations.get(relation) ?? {};
    const moves = new Map(members.map((member) => [member, 1]));
    for (const member of known) if (!moves.delete(member)) moves.set(member, -1);
    return moves;
  }

  /** The value that a field goes back to: its edit of that moment, or else what the database holds. */
  valueOf({ mapping, row, missing }: RecordState, property: string): unknown {
    const edit = this.values.get(property) ?? missing?.get(property);
    if (edit) return edit.restored();
    const field = mapping?.fields.find((each) => each.property === property);
    return field?.fromStored(row[field.index]);
  }

  /** Gives these parts the edits that they had at that moment, and drops any others. */
  restore(state: RecordState, parts: readonly RecordPart[] = this.changedIn(state)): void {
    const record = state.record as Properties;
    for (const part of parts) {
      if (typeof part !== 'string') this.#restoreRelation(state, part);
      else record[part] = this.valueOf(state, part);
    }
  }

  #restoreRelation({ record, snapshots }: RecordState, relation: RelationProperty): void {
    const [edit, snapshot] = [this.relations.get(relation), snapshots?.[relation.index]];
    if (!edit && !snapshot) return relation.write(record, undefined);
    const members = edit ? membersAfter(edit, snapshot?.known) : snapshot!.known;
    if (!relation.many) return relation.write(record, edit ? edit.held : (members[0] ?? null));
    // The caller may have kept the array itself.
    const array = ([edit?.held, relation.read(record)].find(Array.isArray) ?? []) as object[];
    replaceContents(array, members);
    relation.write(record, array);
  }

  #couldSee({ record }: RecordState, part: RecordPart): boolean {
    return this.knewColumns || typeof part !== 'string' || Object.hasOwn(record, part);
  }
}

function editedParts(state: RecordState): RecordPart[] {
  const { record, mapping, snapshots, status } = state;
  if (status === 'deleted') return [];
  const definition = mapping?.definition ?? definitionOfRecord(record);
  const parts: RecordPart[] = mapping
    ? changedFields(state).map(({ property }) => property)
    : Object.keys(record).filter(
        (name) => (record as Properties)[name] !== undefined && !definition.findRelation(name),
      );
  if (state.missing) parts.push(...unstorableEdits(state));
  for (const relation of definition.relations)
    if (relationEdited(relation.read(record), snapshots?.[relation.index])) parts.push(relation);
  return parts;
}

/**
 * The members that result from applying the edit's additions and removals to `known`, the database's current members.
 */
function membersAfter(edit: RelationEdit, known: readonly object[] = []): readonly object[] {
  if (!Array.isArray(edit.held) || sameMembers(known, edit.known)) return edit.members;
  const [had, knew, knows] = [new Set(edit.members), new Set(edit.known), new Set(known)];
  return [
    ...known.filter((member) => had.has(member) || !knew.has(member)),
    ...edit.members.filter((member) => !knew.has(member) && !knows.has(member)),
  ];
}
