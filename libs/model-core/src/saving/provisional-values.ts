import { types } from 'node:util';
import type { Field } from '@tenon/model-mapping';
import type { Journal } from '../records/journal';
import { stampFor, valuesOnInsert } from '../writing/automatic-values';
import type { Plan, Write } from './plan';

/**
 * The values that a save sets on records before writing them: parents' keys, timestamps and the tenant. Hooks can see
 * them. They are reverted before the graph is compared again, so that they are not mistaken for the user's edits.
 */
export class ProvisionalValues {
  readonly #now = Date.now();
  #given: { record: object; field: Field; before: unknown; after: unknown }[] = [];

  constructor(
    private readonly tenant: string | undefined,
    private readonly journal: Journal,
  ) {}

  apply({ writes }: Plan): void {
    this.#given = [];
    for (const write of writes.values()) if (write.isNew) this.#normalizeOwnKey(write);
    for (const write of writes.values()) {
      this.#applyParentKeys(write);
      const { record, mapping, row } = write.state;
      const { updatedAt, definition, tenant } = mapping!;
      if (write.isNew) {
        for (const [field, value] of valuesOnInsert(mapping!, this.tenant, this.#now)) {
          const own = field.read(record);
          if (own === undefined || own === null || (field === tenant && own === field.read(definition.sample)))
            this.#set(record, field, value);
        }
      } else if (updatedAt && !updatedAt.differs(updatedAt.read(record), row[updatedAt.index]))
        this.#set(record, updatedAt, stampFor(updatedAt, this.#now));
    }
  }

  revert(): void {
    for (const { record, field, before, after } of this.#given.splice(0).reverse()) {
      if (field.read(record) === after) this.journal.setField(record, field, before);
    }
  }

  /**
   * Rounds a timestamp key as the column will, and clears a blank key, so that the record's key will equal its row's.
   */
  #normalizeOwnKey({ state: { record, mapping } }: Write): void {
    for (const field of mapping!.key) {
      const { autoIncrement, default: fallback } = field.column;
      const own = field.read(record);
      if (field.type.isInstant && types.isDate(own)) {
        const kept = stampFor(field, own.getTime()) as Date;
        if (Math.abs(kept.getTime() - own.getTime()) > 0) this.#set(record, field, kept);
      } else if (own === 0 || own === 0n || own === '') {
        // A class may start its key as a blank, as in `id = 0`. MySQL numbers a row that is given 0 in any case.
        const isBlank =
          own === field.read(mapping!.definition.sample) ||
          (autoIncrement && mapping!.dialect.traits.generatesKeyForZero);
        if (isBlank && (autoIncrement || (fallback !== null && mapping!.key.length === 1)))
          this.#set(record, field, undefined);
      }
    }
  }

  #applyParentKeys({ state: { record }, parents }: Write): void {
    for (const { key, parent } of parents) {
      for (const [at, field] of key.fields.entries()) {
        const value = parent
          ? (key.references[at]!.read(parent.record) ?? undefined)
          : field.column.nullable || !key.nullable
            ? null
            : undefined;
        if (value !== undefined) this.#set(record, field, value);
      }
    }
  }

  #set(record: object, field: Field, value: unknown): void {
    const before = field.read(record);
    this.journal.setField(record, field, value);
    this.#given.push({ record, field, before, after: field.read(record) });
  }
}
