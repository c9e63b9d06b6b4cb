import type { Params } from '@tenon/database';
import { BoundedCache } from '@tenon/db-adapter';
import { Fragment } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf } from '@tenon/errors';
import { type BulkResult, readOptions, type SessionSource } from '@tenon/model-core';
import { QUERY_KEYS, runStatement } from '@tenon/query-builder';
import { fragmentText } from './fragment-text';
import { located } from './located-error';
import { parse, type Parsed } from './parse';

type Verb = 'insert' | 'update' | 'delete';

/** A `BulkResult` if the text begins with INSERT, UPDATE or DELETE, or if `Row` asks for one. Otherwise rows. */
export type QueryResult<Text extends string, Row> = Text extends `${' ' | '\n' | '\t'}${infer Rest}`
  ? QueryResult<Rest, Row>
  : Lowercase<Text> extends `${Verb}${string}`
    ? BulkResult
    : [Row, keyof Row] extends [BulkResult, keyof BulkResult]
      ? BulkResult
      : Row[];

/** Together these bound the cache's memory. */
const MAX_CACHED_QUERIES = 500;
const MAX_CACHED_LENGTH = 8192;

/** Runs SQL that is written over one ORM's models. */
export class QueryLanguage {
  readonly #parsed = new BoundedCache<string, Parsed>(MAX_CACHED_QUERIES);

  constructor(private readonly models: SessionSource) {}

  async run(query: unknown, given: unknown, options: unknown): Promise<object[] | BulkResult> {
    const { text, params } = textAndParams(query, given);
    const checked = readOptions(options, QUERY_KEYS, 'query');
    const parsed = this.parse(text);
    checkParams(parsed, params);
    return runStatement(this.models, parsed.statement, checked, {
      params,
      locate: (error, at) => located(text, error, at),
    });
  }

  parse(text: string): Parsed {
    if (text.length > MAX_CACHED_LENGTH) return parse(text);
    return this.#parsed.get(text) ?? this.#parsed.set(text, parse(text));
  }
}

function textAndParams(query: unknown, params: unknown): { text: string; params: Params } {
  if (params != null && !Array.isArray(params) && !isPlainObject(params))
    throw invalidQuery(`Parameters come in an array or an object, not ${kindOf(params)}.`);
  if (typeof query === 'string') return { text: query, params: (params ?? []) as Params };
  if (!(query instanceof Fragment))
    throw invalidQuery(`A model query is a string or a sql fragment, not ${kindOf(query)}.`);
  if (Object.keys(params ?? []).length > 0)
    throw invalidQuery(
      'A sql fragment holds its own values, and takes no parameters. To give options, pass [] before them.',
    );
  return fragmentText(query);
}

function checkParams({ positions, named }: Parsed, params: Params): void {
  const count = Array.isArray(params) ? params.length : undefined;
  if (named ? count : count === undefined && positions > 0)
    throw invalidQuery('Parameters come in an array for ?, and in an object for :name.');
  if (count !== undefined && count > positions)
    throw invalidQuery(`The query has ${positions} placeholders for ${count} parameters.`);
}
