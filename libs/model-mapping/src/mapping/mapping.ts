import { BoundedCache } from '@tenon/db-adapter';
import { type CompiledSql, type Dialect, type StatementNode, type TableSource, TENANT_NAMESPACE } from '@tenon/dialect';
import { didYouMean, invalidModel, invalidQuery, quoted, TenonError } from '@tenon/errors';
import type { Definition } from '../definition/definition';
import type { RelationProperty } from '../definition/relation-property';
import type { Description } from './describe-model';
import { Field } from './field';
import type { Mappings } from './mappings';
import { matching } from './naming';
import { Relation } from './relation';
import { type RowCode, rowCode } from './row-code';
import { keyToken } from './tokens';

const MOST_PLANS = 256;

/** A model matched to one version of its table. Tenants with that version share it, so it holds none of their data. */
export class Mapping {
  readonly name: string;
  readonly dialect: Dialect;
  readonly table: TableSource;
  readonly fields: readonly Field[];
  /** Empty for a view or a table without a key. In shared tables, the tenant column is no part of it. */
  readonly key: readonly Field[];
  readonly version: Field | undefined;
  readonly createdAt: Field | undefined;
  readonly updatedAt: Field | undefined;
  readonly deletedAt: Field | undefined;
  /** The tenant column, if the table has it. */
  readonly tenant: Field | undefined;
  /** Tenants share the table, so every statement must be limited to the current tenant's rows. */
  readonly confined: boolean;
  readonly code: RowCode;
  readonly #byName: ReadonlyMap<string, Field>;
  readonly #relations: (Relation | undefined)[] = [];
  readonly #plans = new BoundedCache<string, CompiledSql>(MOST_PLANS);

  constructor(
    readonly definition: Definition,
    readonly description: Description,
    readonly mappings: Mappings,
  ) {
    const { dialect, shared, options } = mappings;
    const { version, timestamps, softDelete, global } = definition.options;
    this.name = definition.name;
    this.dialect = dialect;
    this.table = { kind: 'table', name: description.table, namespace: TENANT_NAMESPACE };
    const context = { definition, dialect, introspected: description.introspected, bigint: options.bigint };
    this.fields = description.columns.map((column, index) => new Field(index, column, context));
    this.#byName = new Map(this.fields.map((field) => [field.name, field]));

    this.tenant = global || options.tenantColumn === undefined ? undefined : this.fieldOfColumn(options.tenantColumn);
    this.confined = shared && !global;
    if (this.confined && !this.tenant) {
      throw new TenonError(
        'CROSS_TENANT',
        `The table ${quoted(description.table)} has no column ${quoted(options.tenantColumn!)}, so ${this.name} cannot be confined${mappings.forTenant}. ` +
          'Add the column, or if its rows belong to all tenants, mark the model or the relation `global`.',
      );
    }
    const key = description.primaryKey.map(
      (column) => this.fieldOfColumn(column) ?? this.#missing(column, 'its primary key'),
    );
    this.key = this.confined && key.length > 1 ? key.filter((field) => field !== this.tenant) : key;

    const namedField = (given: boolean | string | undefined, usual: string, use: string): Field | undefined => {
      const name = given === true ? usual : given || undefined;
      return name === undefined ? undefined : (this.findFieldOrColumn(name) ?? this.#missing(name, use));
    };
    const stamps = typeof timestamps === 'object' ? timestamps : {};
    // With plain `timestamps: true`, a table may well have only one of the two.
    const stamp = (name: 'createdAt' | 'updatedAt'): Field | undefined =>
      stamps[name] === undefined
        ? timestamps
          ? this.findField(name)
          : undefined
        : namedField(stamps[name], name, 'timestamps');
    this.version = namedField(version, 'version', 'version');
    this.deletedAt = namedField(softDelete, 'deletedAt', 'softDelete');
    this.createdAt = stamp('createdAt');
    this.updatedAt = stamp('updatedAt');
    if (timestamps && !this.createdAt && !this.updatedAt) this.#missing('createdAt', 'timestamps');
    if (this.version && !this.version.type.isInteger)
      throw invalidModel(`${this.version.label} is a version, and must be an integer.`);
    this.code = rowCode(definition, this.fields);
  }

  findField(name: string): Field | undefined {
    return this.#byName.get(name);
  }

  field(name: string): Field {
    const field = this.#byName.get(name);
    if (field) return field;
    const names = [...this.#byName.keys(), ...this.definition.relations.map((relation) => relation.name)];
    const hint = this.definition.findRelation(name) ? ' It is a relation.' : didYouMean(String(name), names);
    throw invalidQuery(`${this.name} has no field ${quoted(String(name))}${this.mappings.forTenant}.${hint}`);
  }

  fieldOfColumn(name: string): Field | undefined {
    const [column] = matching(
      this.fields.map((field) => field.column),
      name,
    );
    return column && this.fields.find((field) => field.column === column);
  }

  findFieldOrColumn(name: string): Field | undefined {
    return this.findField(name) ?? this.fieldOfColumn(name);
  }

  relation(property: RelationProperty): Relation {
    return (this.#relations[property.index] ??= new Relation(this, property));
  }

  /** The relations that have been loaded, filtered by or saved. */
  get relationsInUse(): Relation[] {
    return this.#relations.filter((relation) => relation !== undefined);
  }

  /** The token of a row's primary key; `undefined` if the table has no key, or the row lacks a part of it. */
  identify(row: readonly unknown[]): unknown {
    return keyToken(this.key, row, this.dialect);
  }

  requireKey(purpose: string): readonly Field[] {
    if (this.key.length > 0) return this.key;
    throw invalidQuery(
      `${this.name} has no primary key, which ${purpose} needs. Declare one with the column option \`primary\`.`,
    );
  }

  /** Compiles a statement on first use, and caches it under `name`. */
  plan(name: string, build: () => StatementNode): CompiledSql {
    return this.#plans.get(name) ?? this.#plans.set(name, this.dialect.compile(build()));
  }

  #missing(name: string, use: string): never {
    const hint = didYouMean(name, this.#byName.keys());
    const { table } = this.description;
    throw new TenonError(
      'UNKNOWN_COLUMN',
      `${this.name} has no field ${quoted(name)}${this.mappings.forTenant}, and needs it for ${use}.${hint}`,
      { table },
    );
  }
}
