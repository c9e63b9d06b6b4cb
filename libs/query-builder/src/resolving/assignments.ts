import type { Assignment } from '@tenon/dialect';
import { unsupported } from '@tenon/errors';
import { assignmentsOf, type Source } from '@tenon/model-core';
import type { Field } from '@tenon/model-mapping';
import type { ModelUpdate } from '../tree/tree';
import type { Names } from './names';
import { resolveTerm } from './terms';
import { fieldTyping } from './typed';
import { isConstant } from './values';
import { checkComputable, fieldsOf, fitToColumn, constantFor } from './written-fields';

/** The SET of an UPDATE, with the next version and the time. */
export function assignments(names: Names, source: Source, { set }: ModelUpdate): Assignment[] {
  const { resolution } = names;
  const given = new Map<Field, unknown>();
  const computed: Computed[] = [];
  for (const [at, field] of fieldsOf(
    names,
    set.map((each) => each.field),
  ).entries()) {
    const { field: name, to } = set[at]!;
    if (isConstant(to)) {
      given.set(field, constantFor(resolution, field, to));
      continue;
    }
    resolution.within(name, () => checkComputable(source.mapping, field, field.updatable));
    names.used.clear();
    const value = fitToColumn(
      resolution,
      field,
      resolveTerm(names, to, { ...fieldTyping(field), sample: source.column(field) }),
    );
    computed.push({ field, reads: new Set(names.used), column: field.column.name, value });
  }
  const others = assignmentsOf(source, given).filter(({ column }) => !computed.some((each) => each.column === column));
  return [...(resolution.dialect.assignsInOrder ? readersFirst(computed) : computed), ...others];
}

interface Computed extends Assignment {
  readonly field: Field;
  readonly reads: ReadonlySet<Field>;
}

/** An order in which every assignment still sees the row as it was. */
function readersFirst(computed: readonly Computed[]): Computed[] {
  const left = [...computed];
  return computed.map(() => {
    const at = left.findIndex((each) => !left.some((other) => other !== each && other.reads.has(each.field)));
    if (at >= 0) return left.splice(at, 1)[0]!;
    const labels = left.map(({ field }) => field.label).join(' and ');
    throw unsupported(
      `${labels} are set from each other, which this engine cannot do in one UPDATE. Load the records and save them.`,
    );
  });
}
