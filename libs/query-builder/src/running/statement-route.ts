import { unsupported } from '@tenon/errors';
import type { ModelSession, SessionSource } from '@tenon/model-core';
import { type Definition, definitionOf, type ModelClass } from '@tenon/model-mapping';
import type { ModelStatement, Origin } from '../tree/tree';

/** The models that a statement names, and the session that it runs in. */
export interface StatementRoute {
  readonly session: ModelSession;
  readonly definitions: readonly Definition[];
}

/** A statement runs in its first model's session, and all its other models must be in the same database. */
export function routeStatement(models: SessionSource, statement: ModelStatement): StatementRoute {
  const definitions = modelsIn(statement, models.session().services.knownModels());
  const [lead, ...others] = definitions;
  const session = models.session(lead);
  // Outside any scope each call gets a new session, so compare the databases that the sessions lead to.
  const elsewhere = others.find((definition) => models.session(definition).scope.route !== session.scope.route);
  if (elsewhere)
    throw unsupported(
      `${lead!.model.name} and ${elsewhere.model.name} are in different databases, so one statement cannot use both. Query each by itself.`,
    );
  return { session, definitions };
}

/** These properties of a term hold the user's own data, which contains no part of the tree. */
const USER_DATA = new Set(['value', 'test']);

function modelsIn(statement: ModelStatement, known: readonly ModelClass[]): Definition[] {
  const found = new Set<Definition>();
  const parts = new Set<object>([statement]);
  for (const part of parts) {
    const origin = part as Origin;
    const model =
      origin.kind === 'model'
        ? origin.model
        : origin.kind === 'named' && known.find(({ name }) => name === origin.name);
    if (model) found.add(definitionOf(model));
    for (const [key, inner] of Object.entries(part) as [string, unknown][])
      if (typeof inner === 'object' && inner !== null && !USER_DATA.has(key)) parts.add(inner);
  }
  return [...found];
}
