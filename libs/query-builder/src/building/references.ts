import { Fragment } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf, quoted } from '@tenon/errors';
import { definitionOf, type ModelClass } from '@tenon/model-mapping';
import { containsOperand, isOperand, queryOf, Sort, termOf } from '../tree/operands';
import { filterTerm, testTerm } from '../tree/operator-terms';
import type { Alias, Item, Order, Origin, Term } from '../tree/tree';
import { sortOf } from './expr';

/**
 * Turns the arguments of a builder's methods into terms. `name` is a field of the root, and `alias.name` of that
 * source.
 */
export class References {
  /** @param selected What the query selects, for clauses in which a selected key hides a field of the same name. */
  constructor(
    private readonly root: Alias,
    private readonly selected: readonly Item[] = [],
  ) {}

  split(reference: unknown): { qualifier: Alias; name: string } {
    if (typeof reference !== 'string') throw invalidQuery(`A field is named by a string, not by ${kindOf(reference)}.`);
    const dot = reference.indexOf('.');
    return { qualifier: dot < 0 ? this.root : reference.slice(0, dot), name: reference.slice(dot + 1) };
  }

  /** A field by its name, or an expression. Never a value, which could not be told from a name. */
  term(given: unknown): Term {
    if (typeof given === 'string') return this.#selected(given) ?? { kind: 'name', ...this.split(given) };
    if (given instanceof Fragment || isOperand(given)) return termOf(given);
    throw invalidQuery(`A field's name or an expression belongs here, not ${kindOf(given)}. For a value, use q.value.`);
  }

  condition(where: unknown): Term {
    return filterTerm(where, (name, test) =>
      this.#selected(name) || containsOperand(test)
        ? testTerm(this.term(name), test)
        : { kind: 'filter', ...this.split(name), test },
    );
  }

  orders(given: unknown): Order[] {
    return [given].flat(2).flatMap((part): Order[] => {
      if (part instanceof Sort) return [part.order];
      if (!isPlainObject(part)) return [{ by: this.term(part), descending: false }];
      return Object.entries(part).map(([name, direction]) => sortOf(this.term(name), direction).order);
    });
  }

  /** A model, a query, a common table or, where `tables` has no such name, a relation. */
  origin(from: unknown, alias: Alias, tables: ReadonlySet<string> | undefined): Origin {
    if (typeof alias !== 'symbol' && (typeof alias !== 'string' || !/^[^.]+$/.test(alias)))
      throw invalidQuery(
        `An alias is a name without dots, not ${typeof alias === 'string' ? quoted(alias) : kindOf(alias)}.`,
      );
    if (typeof from === 'function') return { kind: 'model', model: definitionOf(from as ModelClass).model, alias };
    const query = queryOf(from);
    if (query) return { kind: 'derived', query, alias };
    if (typeof from !== 'string')
      throw invalidQuery(`A query reads a model, a relation, a common table or another query, not ${kindOf(from)}.`);
    if (!tables || tables.has(from)) return { kind: 'named', name: from, alias };
    const { qualifier, name } = this.split(from);
    return { kind: 'relation', owner: qualifier, name, alias };
  }

  #selected(key: string): Term | undefined {
    return this.selected.find((item): item is Item & { kind: 'term' } => item.kind === 'term' && item.key === key)
      ?.term;
  }
}
