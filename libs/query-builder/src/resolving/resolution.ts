import type { Params } from '@tenon/database';
import type { Dialect, Expression } from '@tenon/dialect';
import { checkLimit, didYouMean, invalidQuery, LIMITS, quoted, TenonError } from '@tenon/errors';
import { StatementContext, type StatementCaller, Source } from '@tenon/model-core';
import { definitionOf, type Mapping, type Mappings, type ModelClass } from '@tenon/model-mapping';
import type { Alias, Positioned } from '../tree/tree';

/** The extra inputs of a statement that was parsed from text. */
export interface TextContext {
  readonly params?: Params | undefined;
  /** Returns a copy of the error that shows its position in the text. */
  readonly locate?: ((error: TenonError, at: number) => TenonError) | undefined;
}

/** What resolving needs to know about the scope that runs the statement. */
interface Caller extends StatementCaller {
  readonly inTransaction: boolean;
  readonly mappings: Pick<Mappings, 'forTenant'>;
}

/** One level of nesting in the text can become several levels in the tree. */
const MAX_DEPTH = 4 * LIMITS.nesting;

/** A name that every engine keeps as it is, and that no generated one can equal. */
export const isPlainName = (name: Alias): name is string => typeof name === 'string' && /^[a-z]\w{0,59}$/i.test(name);

/** What the parts of one statement share while their names are looked up. */
export class Resolution {
  readonly context: StatementContext;
  readonly dialect: Dialect;
  readonly now = new Date();
  /** The bound values, so that equal ones are one parameter. */
  readonly values = new Map<string, Expression>();
  /** Some part of the statement locks rows. */
  locks = false;
  /** No two sources have the same name in the SQL, so an inner one never hides an outer one's guards. */
  readonly #names = new Set<string>();
  #generated = 0;
  #depth = 0;
  #located: unknown;

  constructor(
    readonly caller: Caller,
    private readonly mappings: Mappings,
    private readonly knownModels: () => readonly ModelClass[],
    readonly text: TextContext,
  ) {
    this.context = new StatementContext(caller);
    this.dialect = mappings.dialect;
  }

  /** Runs `work`. An error that has no position in the text yet is given the position of `part`. */
  within<T>(part: Positioned, work: () => T): T {
    try {
      checkLimit('The depth of a query', ++this.#depth, MAX_DEPTH, 'Give long chains of conditions as one list.');
      return work();
    } catch (error) {
      const { locate } = this.text;
      if (!locate || part.at === undefined || error === this.#located || !(error instanceof TenonError)) throw error;
      throw (this.#located = locate(error, part.at));
    } finally {
      this.#depth--;
    }
  }

  mapping(model: ModelClass): Mapping {
    return this.mappings.of(definitionOf(model));
  }

  /** @param others More names to suggest if the model is not found. */
  mappingNamed(name: string, others: Iterable<string> = []): Mapping {
    const known = this.knownModels();
    const [model, duplicate] = known.filter((each) => each.name === name);
    if (duplicate) throw invalidQuery(`Two models are called ${quoted(name)}. Rename one of the classes.`);
    if (model) return this.mapping(model);
    const hint = didYouMean(name, [...others, ...known.map((each) => each.name)]);
    throw invalidQuery(`There is no model ${quoted(name)}.${hint || ' List its class in the option `models`.'}`);
  }

  /**
   * A source for the model's table. It is named by the user's alias, or else by the table, if that name is still free.
   */
  source(mapping: Mapping, alias: Alias): Source {
    if (alias !== mapping.name && this.#take(alias)) return new Source(this.context, mapping, alias as string);
    return this.#take(mapping.table.name) ? this.context.root(mapping) : this.context.source(mapping);
  }

  /** The table that the statement writes to. */
  target(mapping: Mapping): Source {
    this.#take(mapping.table.name);
    return this.context.root(mapping);
  }

  /** A name in the SQL for a subquery or a common table. A generated name never hides a real table. */
  name(alias?: Alias): string {
    return alias !== undefined && this.#take(alias) ? (alias as string) : `_q${++this.#generated}`;
  }

  #take(name: Alias): boolean {
    if (!isPlainName(name) || this.#names.has(name.toLowerCase())) return false;
    this.#names.add(name.toLowerCase());
    return true;
  }
}
