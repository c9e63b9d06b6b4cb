import { unsupported } from '@tenon/errors';
import type { RouteModel } from '@tenon/model-core';
import type { Definition } from '@tenon/model-mapping';
import type { Scope } from '@tenon/tenancy';

/**
 * Returns the scope whose database holds a model's rows. A call loads and saves a whole graph through one session, so
 * this throws unless every model that the relations lead to is in the same database.
 */
export function scopeOfModel(route: RouteModel, definition: Definition, current: Scope): Scope {
  const scope = route(definition, current);
  const reached = new Set([definition]);
  for (const { relations } of reached) {
    for (const { target, label } of relations) {
      if (route(target, current) !== scope)
        throw unsupported(
          `${label} leads to ${target.name}, which is in another database. Load that with its own repository.`,
        );
      reached.add(target);
    }
  }
  return scope;
}
