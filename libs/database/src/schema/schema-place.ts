import type { CatalogReader, DdlContext, Dialect, Relation, SchemaContents, Table, View } from '@tenon/dialect';
import { checkKeys, didYouMean, invalidQuery, kindOf, quoted, TenonError } from '@tenon/errors';
import type { SchemaHost } from './schema-host';

export interface SchemaOptions {
  /** A schema on PostgreSQL, a database on MySQL, an attached database on SQLite. By default the connection's own. */
  readonly schema?: string | undefined;
}

/** One schema of one database, as the catalog has it now. */
export class SchemaPlace {
  readonly read: CatalogReader = (sql, params) => this.host.read(sql, params);

  private constructor(
    readonly host: SchemaHost,
    readonly dialect: Dialect,
    readonly namespace: string | undefined,
  ) {}

  /** @param flags The call's other options. */
  static async of(host: SchemaHost, options: SchemaOptions | string = {}, ...flags: string[]): Promise<SchemaPlace> {
    const given = typeof options === 'string' ? { schema: options } : options;
    checkKeys(given, ['schema', ...flags], 'this schema call');
    if (given.schema !== undefined) checkName('schema', given.schema);
    return new SchemaPlace(host, await host.dialect(), given.schema ?? host.namespace());
  }

  contents(name?: string): Promise<SchemaContents> {
    return this.dialect.catalog.describe(this.read, { namespace: this.namespace, name });
  }

  async names(kind: Relation['kind'], name?: string): Promise<string[]> {
    const relations = await this.dialect.catalog.list(this.read, { namespace: this.namespace, name });
    return relations.flatMap((relation) => (relation.kind === kind ? [relation.name] : [])).sort();
  }

  async has(kind: Relation['kind'], name: string): Promise<boolean> {
    return (await this.names(kind, checkName(kind, name))).length > 0;
  }

  async table(name: string): Promise<Table> {
    return (await this.contents(checkName('table', name))).tables[0] ?? this.missing('table', name);
  }

  async view(name: string): Promise<View> {
    return (await this.contents(checkName('view', name))).views[0] ?? this.missing('view', name);
  }

  async tableOrView(name: string): Promise<Table | View> {
    const { tables, views } = await this.contents(checkName('table', name));
    return tables[0] ?? views[0] ?? this.missing('table', name);
  }

  async missing(kind: Relation['kind'], name: string): Promise<never> {
    const where = this.namespace === undefined ? '' : ` in ${quoted(this.namespace)}`;
    const hint = didYouMean(name, await this.names(kind)) || ' Check its name and its schema.';
    throw new TenonError('UNKNOWN_TABLE', `There is no ${kind} ${quoted(name)}${where}.${hint}`, { table: name });
  }

  /** @param columns Definitions, not yet checked, whose types may have to be created. */
  async context(columns: unknown = []): Promise<DdlContext> {
    const surroundings = await this.dialect.catalog.surroundings(this.read, this.namespace, typesNamedIn(columns));
    return { ...surroundings, namespace: this.namespace };
  }
}

export function checkName(kind: string, name: string): string {
  if (typeof name === 'string' && name !== '' && !name.includes('\0')) return name;
  throw invalidQuery(
    `A ${kind} is named by a string of one or more characters, not ${typeof name === 'string' ? quoted(name) : kindOf(name)}.`,
  );
}

function typesNamedIn(definition: unknown): string[] {
  if (Array.isArray(definition)) return definition.flatMap(typesNamedIn);
  if (typeof definition !== 'object' || definition === null) return [];
  const { nativeType, baseType, element, domain } = definition as Record<string, unknown>;
  return [...[nativeType, baseType].filter((name) => typeof name === 'string'), ...typesNamedIn([element, domain])];
}
