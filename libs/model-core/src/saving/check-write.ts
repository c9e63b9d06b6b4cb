import type { ValidationIssue } from '@tenon/errors';
import type { Field } from '@tenon/model-mapping';
import { RowChecks } from '../writing/row-checks';
import type { Write } from './plan';

/** Whether the field gets its value from a parent that has yet to be inserted. */
export function awaitsKey({ parents }: Write, field: Field): boolean {
  return parents.some(({ key, parent }) => parent?.status === 'new' && key.fields.includes(field));
}

/** Fills in the write's values and parameters. Adds an issue for each value that its column would refuse. */
export function checkWrite(write: Write, issues: ValidationIssue[]): void {
  const { record, mapping, row, unit } = write.state;
  const { fields } = mapping!;
  const checks = new RowChecks(mapping!, unit.tenant, issues);
  write.values = fields.map((field) => field.read(record));
  write.params = fields.map((field) => {
    const value = write.values[field.index];
    if (write.parents.length > 0) {
      if (awaitsKey(write, field)) return undefined;
      const { parent, via } = write.parents.find(({ key }) => key.fields.includes(field)) ?? {};
      if (parent && (value === undefined || value === null))
        return checks.fail(field, 'notNull', `has nothing to refer to in the record that ${via!.label} relates it to`);
      if (parent === null && value === null && !field.column.nullable && via!.kind.followsMemberKey) {
        return checks.fail(
          field,
          'notNull',
          `cannot be null, so the record cannot just be taken out of ${via!.label}. Give it another parent, delete it, or set orphanRemoval`,
        );
      }
    }
    if (write.isNew) return checks.newValue(field, value);
    return field.updatable && field.differs(value, row[field.index])
      ? checks.value(field, value, row[field.index])
      : undefined;
  });
}
