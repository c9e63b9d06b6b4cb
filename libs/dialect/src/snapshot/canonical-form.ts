import type { SchemaRules } from '../base/schema-rules';
import { dialectOf } from '../engines';
import { looksGenerated } from '../schema/generated-names';
import type {
  Check,
  Column,
  Engine,
  Index,
  Reference,
  Table,
  TableOptions,
  ValueType,
  View,
} from '../schema/schema-model';

/**
 * Writes a description as text, leaving out whatever may differ between equal schemas. Two things are the same exactly
 * when their canonical texts are. The text is for comparing only: it cannot be run or read back.
 */
export class CanonicalForm {
  readonly #types = new Map<string, string>();
  readonly #rules: SchemaRules;

  constructor(engine: Engine) {
    this.#rules = dialectOf(engine).schemaRules;
  }

  table({ name, primaryKey, columns, indexes, references, checks, options }: Table): string {
    return [
      stableJson({ name, primaryKey }),
      this.options(options),
      ...columns.map((column) => this.column(column)).sort(),
      ...indexes.map((index) => this.index(index)).sort(),
      ...references.map((reference) => this.reference(reference)).sort(),
      ...checks.map((check) => this.check(check)).sort(),
    ].join('\n');
  }

  view({ name, columns, definition, materialized }: View): string {
    const query = definition && this.#rules.canonicalQuery(definition);
    return [stableJson({ name, query, materialized }), ...columns.map((one) => this.column(one)).sort()].join('\n');
  }

  // A schema has thousands of columns, so each field is named here, which is far quicker than sorting them.
  column(column: Column): string {
    const { default: given, generated, domain } = column;
    const { nativeType, element } = this.#type(column);
    const said: Record<keyof Column, unknown> = {
      name: column.name,
      type: column.type,
      nativeType,
      size: column.size,
      scale: column.scale,
      unsigned: column.unsigned,
      withTimeZone: column.withTimeZone,
      collation: column.collation,
      values: column.values,
      element: element && stableJson(element),
      domain: domain && stableJson(domain),
      nullable: column.nullable,
      default: typeof given === 'object' && given ? { expression: this.#rules.canonicalSql(given.expression) } : given,
      primary: column.primary,
      keyPosition: undefined,
      autoIncrement: column.autoIncrement,
      identity: column.identity,
      sequence: column.sequence?.increment ?? 1,
      reusesIds: column.reusesIds,
      generated: generated && [this.#rules.canonicalSql(generated.expression), generated.stored],
      onUpdate: column.onUpdate,
      invisible: column.invisible,
      comment: column.comment,
      engine: column.engine,
    };
    return JSON.stringify(said);
  }

  index({ name, columns, parts, where, ...index }: Index): string {
    return stableJson({
      ...index,
      name: this.#rules.isDefaultIndexName(name, columns) ? undefined : chosen(name),
      keys:
        parts?.map(({ expression, operatorClass, ...part }) => ({
          ...part,
          expression: expression && this.#rules.canonicalSql(expression),
          operatorClass: operatorClass && this.#rules.canonicalSql(operatorClass),
        })) ?? columns,
      where: where && this.#rules.canonicalSql(where),
    });
  }

  reference({ name, onDelete, onUpdate, ...reference }: Reference): string {
    const actions = [onDelete, onUpdate].map((action) => this.#rules.canonicalAction(action));
    return stableJson({ ...reference, name: chosen(name), actions });
  }

  check({ name, expression, column }: Check): string {
    return stableJson({
      name: column === undefined ? chosen(name) : undefined,
      check: this.#rules.canonicalSql(expression),
    });
  }

  /** Partitions come and go with the data, as sequence positions do. */
  options({ partitions: _partitions, autoIncrement: _position, ...options }: TableOptions = {}): string {
    return stableJson(options);
  }

  #type({ type, nativeType = '', element }: ValueType): {
    nativeType: string | undefined;
    element: object | undefined;
  } {
    const madeUp = (element?.type ?? type) === 'enum' && looksGenerated(nativeType.replace(/"?(\[\])?$/, ''));
    let spelt = this.#types.get(nativeType);
    if (spelt === undefined) this.#types.set(nativeType, (spelt = this.#rules.canonicalSql(nativeType)));
    return {
      nativeType: madeUp ? undefined : spelt,
      element: element && { ...element, ...this.#type(element) },
    };
  }
}

const chosen = (name: string): string | undefined => (looksGenerated(name) ? undefined : name);

/** JSON with its keys in order. */
function stableJson(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(stableJson).join()}]`;
  let text = '';
  for (const key of Object.keys(value).sort()) {
    const item = (value as Record<string, unknown>)[key];
    if (item !== undefined) text += `"${key}":${stableJson(item)},`;
  }
  return `{${text.slice(0, -1)}}`;
}
