import { navigate, useSearch } from 'wouter/use-browser-location';
import { withQuery } from './paths';

type Changes = Record<string, string | undefined>;

export interface Address {
  get: (name: string) => string | undefined;
  /** Ignores a value that is not among the choices, as from an address that was edited. */
  oneOf: <Choice extends string>(name: string, choices: readonly Choice[]) => Choice | undefined;
  /** Changes the query in place, with no new entry in the history. `undefined` removes a name. */
  set: (changes: Changes) => void;
  /** A link to this page with these changes. */
  with: (changes: Changes) => string;
}

const changed = (changes: Changes): string =>
  withQuery(location.pathname, { ...Object.fromEntries(new URLSearchParams(location.search)), ...changes });

/** The query of the page's address, where filters and selections are kept so that every view can be linked to. */
export function useAddress(): Address {
  const query = new URLSearchParams(useSearch());
  return {
    get: (name) => query.get(name) || undefined,
    oneOf: (name, choices) => choices.find((choice) => choice === query.get(name)),
    set: (changes) => navigate(changed(changes), { replace: true }),
    // To the router, `~` marks a path that has the base already.
    with: (changes) => `~${changed(changes)}`,
  };
}
