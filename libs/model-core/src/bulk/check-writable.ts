import { TenonError } from '@tenon/errors';
import type { Mapping } from '@tenon/model-mapping';

export function checkWritable({ definition, name }: Mapping): void {
  if (definition.options.readOnly)
    throw new TenonError('READ_ONLY', `${name} cannot be written: its model is readOnly.`);
}
