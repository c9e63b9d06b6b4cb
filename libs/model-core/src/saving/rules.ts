import type { StandardSchemaV1 } from '@standard-schema/spec';
import { expr } from '@tenon/dialect';
import { isPlainObject, type ValidationIssue } from '@tenon/errors';
import type { Field, Mapping } from '@tenon/model-mapping';
import { StatementContext } from '../conditions/source';
import { savedKey } from '../records/saved-key';
import type { ModelSession } from '../session/model-session';
import type { Write } from './plan';

/** What a `validation` hook may return: nothing or `true`, a message, messages by field, or a list of either. */
export type ValidationAnswer =
  | undefined
  | boolean
  | string
  | { readonly [field: string]: string | false | undefined }
  | readonly (string | { readonly field?: string; readonly message: string })[];

const rulesByMapping = new WeakMap<Mapping, boolean>();

/** Whether the model declares rules beyond those of its columns. */
export function hasRules(mapping: Mapping): boolean {
  let has = rulesByMapping.get(mapping);
  if (has === undefined)
    rulesByMapping.set(
      mapping,
      (has = [mapping.definition, ...mapping.fields].some(({ options }) => options.validate ?? options.unique)),
    );
  return has;
}

export function issuesFromHook(model: string, answer: unknown): ValidationIssue[] {
  const issue = (field: string | null, message: string): ValidationIssue[] => [
    { model, field, rule: 'validation', message },
  ];
  if (answer === false) return issue(null, 'is not valid');
  if (typeof answer === 'string') return issue(null, answer);
  if (isPlainObject(answer))
    return Object.entries(answer).flatMap(([field, message]) =>
      typeof message === 'string' ? issue(field, message) : [],
    );
  if (!Array.isArray(answer)) return [];
  return answer.flatMap((each: string | { field?: string; message: string }) =>
    typeof each === 'string' ? issue(null, each) : issue(each.field ?? null, each.message),
  );
}

/** Checks the rules that models declare, for the records of one save. */
export class Rules {
  /** The unique values used by this save's records, which are not in the database yet. */
  readonly #taken = new Set<string>();

  constructor(private readonly session: ModelSession) {}

  /** For a write that has been checked against its columns. */
  async check(write: Write): Promise<ValidationIssue[]> {
    const { values, params } = write;
    const mapping = write.state.mapping!;
    const { validate, unique = [] } = mapping.definition.options;
    const issues: ValidationIssue[] = [];
    const note = (field: string | null, rule: string, message: string): unknown =>
      issues.push({ model: mapping.name, field, rule, message });

    for (const { name, index, options } of mapping.fields) {
      if (!options.validate || (!write.isNew && params[index] === undefined)) continue;
      for (const { message } of await schemaIssues(options.validate, values[index])) note(name, 'schema', message);
    }
    const present = mapping.fields.filter(({ index }) => values[index] !== undefined);
    for (const { message, path = [] } of validate
      ? await schemaIssues(validate, Object.fromEntries(present.map(({ name, index }) => [name, values[index]])))
      : []) {
      const name = path[0] === undefined ? null : String(typeof path[0] === 'object' ? path[0].key : path[0]);
      const field = name === null ? undefined : mapping.findField(name);
      // What `select` left out is not being written.
      if (write.isNew || !field || present.includes(field)) note(name, 'schema', message);
    }
    const groups = [
      ...mapping.fields.filter(({ options }) => options.unique).map((field) => [field]),
      ...unique.map((names) => [names].flat().map((name) => mapping.field(name))),
    ];
    for (const [first, ...others] of groups) {
      if (await this.#isTaken(write, [first!, ...others]))
        note(
          first!.name,
          'unique',
          others.length === 0 ? 'is taken' : `is taken for this ${others.map(({ name }) => name).join(' and ')}`,
        );
    }
    return issues;
  }

  async #isTaken({ state, params, isNew }: Write, fields: readonly Field[]): Promise<boolean> {
    const mapping = state.mapping!;
    if (fields.every(({ index }) => params[index] === undefined)) return false;
    const values = fields.map((field) => {
      const [given, stored] = [params[field.index], state.row[field.index]];
      return given !== undefined ? given : stored === undefined ? null : field.parameterOf(stored);
    });
    if (values.includes(null)) return false;
    const token = JSON.stringify([
      ...fields.map(({ label }) => label),
      ...values.map((value) => (typeof value === 'bigint' ? String(value) : value)),
    ]);
    if (this.#taken.has(token)) return true;
    this.#taken.add(token);

    const source = new StatementContext(this.session).root(mapping);
    const itself = isNew
      ? undefined
      : expr.and(
          savedKey(state, 'a check of uniqueness').map((value, at) =>
            expr.equal(source.column(mapping.key[at]!), expr.value(value)),
          ),
        );
    const where = source.where([
      ...fields.map((field, at) => expr.equal(source.column(field), expr.value(values[at]!))),
      itself && expr.not(itself),
    ]);
    const one = expr.raw('1');
    return (
      (
        await this.session.send(
          mapping.dialect.compile({ kind: 'select', columns: [{ value: one }], from: source.table, where, limit: one }),
        )
      ).rows.length > 0
    );
  }
}

async function schemaIssues(schema: StandardSchemaV1, value: unknown): Promise<readonly StandardSchemaV1.Issue[]> {
  return (await schema['~standard'].validate(value)).issues ?? [];
}
