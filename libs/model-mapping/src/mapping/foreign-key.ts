import type { Reference } from '@tenon/dialect';
import { didYouMean, invalidModel, quoted, TenonError } from '@tenon/errors';
import type { KeyFields, KeyHints } from '../relation-kinds/relation-rules';
import type { Field } from './field';
import type { Mapping } from './mapping';
import { relationTokens } from './tokens';

/** Fields of one model that refer to fields of another, whether or not the database knows. */
export class ForeignKey {
  /** The same for every relation that goes over these columns. */
  readonly id: string;
  /** Equal for values of either side that match; `undefined` if one is missing or NULL. */
  readonly token: (values: readonly unknown[]) => unknown;

  constructor(
    readonly child: Mapping,
    readonly fields: readonly Field[],
    readonly parent: Mapping,
    readonly references: readonly Field[],
    readonly constraint: Reference | undefined,
  ) {
    this.id = `${fields.map(({ index }) => index).join()}>${parent.table.name}`;
    this.token = relationTokens(fields, references);
  }

  /** The token of what a row holds in `side`, which is the fields or the references. */
  savedToken(side: readonly Field[], row: readonly unknown[]): unknown {
    return this.token(side.map((field) => field.fromStored(row[field.index])));
  }

  /** Whether the database has the one row refer to the other. */
  joins(child: readonly unknown[], parent: readonly unknown[]): boolean {
    const { fields, references } = this;
    if (fields.length === 1 && child[fields[0]!.index] === parent[references[0]!.index]) return true;
    return this.savedToken(fields, child) === this.savedToken(references, parent);
  }

  /** One NULL is enough for a composite key to refer to nothing. */
  get nullable(): boolean {
    return this.fields.some(({ column }) => column.nullable);
  }
}

/** The keys that the database has from `child` to `parent`. */
export function realKeys(child: Mapping, parent: Mapping): ForeignKey[] {
  return child.description.references.flatMap((constraint) => {
    if (constraint.referencedSchema !== undefined || constraint.referencedTable !== parent.table.name) return [];
    const pairs = constraint.columns.map((column, at) => [
      child.fieldOfColumn(column),
      parent.fieldOfColumn(constraint.referencedColumns[at]!),
    ]);
    // The tenant column is left out of the key, since every query filters both tables by it.
    const own = pairs.filter(
      ([field, target]) => pairs.length === 1 || !field || field !== child.tenant || target !== parent.tenant,
    );
    if (own.flat().includes(undefined)) return [];
    return new ForeignKey(
      child,
      own.map(([field]) => field!),
      parent,
      own.map(([, target]) => target!),
      constraint,
    );
  });
}

export function findForeignKey(
  child: Mapping,
  parent: Mapping,
  hints: KeyHints<ForeignKey>,
  relation: string,
): ForeignKey {
  const real = [...new Map(realKeys(child, parent).map((key) => [key.id, key])).values()].filter(
    ({ id }) => id !== hints.besides?.id,
  );
  const named = (mapping: Mapping, names: KeyFields): Field[] => {
    const fields = [names].flat().map((name) => {
      const field = mapping.findFieldOrColumn(name);
      if (field) return field;
      const hint = didYouMean(
        name,
        mapping.fields.map((each) => each.name),
      );
      const message = `${relation} needs the field ${quoted(name)}, which ${mapping.name} does not have${mapping.mappings.forTenant}.${hint}`;
      throw new TenonError('UNKNOWN_COLUMN', message, { table: mapping.table.name });
    });
    return fields.filter((field) => fields.length === 1 || field !== mapping.tenant);
  };

  if (hints.foreignKey === undefined) {
    if (real.length === 1 && hints.references === undefined) return real[0]!;
    const found = real.map(({ fields }) => fields.map(({ name }) => name).join(' + '));
    const problem =
      real.length > 1
        ? `several foreign keys to ${parent.name} (${found.join(', ')})`
        : `no foreign key to ${parent.name} that Tenon can see`;
    if (real.length !== 1)
      throw invalidModel(
        `${relation} names no key, and ${child.name} has ${problem}${child.mappings.forTenant}. Name the field that holds it.`,
      );
  }
  const fields = hints.foreignKey === undefined ? real[0]!.fields : named(child, hints.foreignKey);
  const known = real.find(
    (key) => key.fields.length === fields.length && fields.every((field) => key.fields.includes(field)),
  );
  if (known && hints.references === undefined) return known;
  const ownKey = parent.key.filter((field) => parent.key.length === 1 || field !== parent.tenant);
  const references = hints.references === undefined ? ownKey : named(parent, hints.references);
  if (references.length !== fields.length) {
    throw invalidModel(
      `${relation} has a key of ${fields.length} field(s), and what it refers to in ${parent.name} has ${references.length}. Name those with \`references\`.`,
    );
  }
  return new ForeignKey(child, fields, parent, references, known?.constraint);
}
