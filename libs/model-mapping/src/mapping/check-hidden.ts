import { didYouMean, quoted, warn } from '@tenon/errors';
import type { Definition } from '../definition/definition';
import type { Mapping } from './mapping';

const warned = new WeakMap<Definition, Set<string>>();

/** Warns of a misspelt name in `hidden`, which would let the field that it was meant to hide be serialized. */
export function checkHidden(mapping: Mapping): void {
  const { definition, fields } = mapping;
  for (const name of definition.hidden) {
    const exists =
      mapping.findField(name) ??
      definition.findRelation(name) ??
      (definition.options.columns.has(name) || name in definition.sample);
    if (exists || warned.get(definition)?.has(name)) continue;
    warned.set(definition, (warned.get(definition) ?? new Set<string>()).add(name));
    const ofColumn = mapping.fieldOfColumn(name);
    const hint = ofColumn
      ? ` Did you mean ${quoted(ofColumn.name)}?`
      : didYouMean(
          name,
          fields.map((field) => field.name),
        );
    warn(
      `${definition.name} lists ${quoted(name)} in \`hidden\``,
      `it has no such field${mapping.mappings.forTenant}.${hint}`,
    );
  }
}
