import { invalidQuery, quoted, unsupported } from '@tenon/errors';
import { INTEGER_TYPES, NUMERAL } from '../schema/constant-default';
import type { Check, Index, IndexPart, Reference, Table, TableOptions, ValueType } from '../schema/schema-model';
import type { ColumnSpec, TableChange, TableSpec, ViewSpec } from '../schema/specs';
import type { Surroundings } from './catalog';
import type { Dialect } from './dialect';

export interface DdlContext extends Surroundings {
  /** `undefined` is the connection's own. */
  readonly namespace: string | undefined;
}

/** Statements to run in order; in one transaction, on an engine that allows it. */
export interface DdlPlan {
  readonly statements: readonly string[];
  /** Counts, as `orphans`, the rows whose foreign key points nowhere. The plan has failed if it leaves more of them. */
  readonly countOrphans?: string | undefined;
  /** Runs afterwards, whether or not the statements succeeded. */
  readonly cleanUp?: string | undefined;
}

/** Statements about enums and domains. `type` is spelt as in a `nativeType`; the other names are not yet quoted. */
export interface NamedTypeDdl {
  /** @param before The member that it goes before. Without one, it goes last. */
  addMember(type: string, member: string, before: string | undefined): string;
  rename(type: string, newName: string): string;
  drop(name: string): string;
}

/** Joins the parts with spaces, skipping those that are empty or false. */
export const words = (...parts: (string | false | null | undefined)[]): string => parts.filter(Boolean).join(' ');

/** Writes DDL as pure functions from specs to statements. An engine's subclass states where it differs. */
export abstract class Ddl {
  /** What must have a name that is unique in the schema, and not only in its table. */
  abstract readonly schemaWideNames: readonly ('index' | 'reference' | 'check')[];

  /** Where tables are altered best with foreign keys off. The switch works only outside a transaction. */
  readonly foreignKeySwitch: { readonly off: string; readonly on: string } | undefined = undefined;

  /** Only on an engine whose enums and domains are objects of the schema. */
  readonly namedTypes: NamedTypeDdl | undefined = undefined;

  constructor(protected readonly dialect: Dialect) {}

  /** What the spelling of a native type says about its values. */
  abstract valueType(nativeType: string): ValueType;

  abstract createTable(table: TableSpec, context: DdlContext): DdlPlan;

  abstract alterTable(table: Table, changes: readonly TableChange[], context: DdlContext): DdlPlan;

  dropTable(name: string, { namespace }: DdlContext): DdlPlan {
    return { statements: [`DROP TABLE ${this.qualified(name, namespace)}`] };
  }

  createView(view: ViewSpec, { namespace }: DdlContext): DdlPlan {
    return { statements: [`CREATE ${this.view(view, namespace)}`] };
  }

  replaceView(from: ViewSpec, to: ViewSpec, context: DdlContext): DdlPlan {
    return { statements: [...this.dropView(from, context).statements, ...this.createView(to, context).statements] };
  }

  dropView({ name, materialized }: ViewSpec, { namespace }: DdlContext): DdlPlan {
    return { statements: [words('DROP', materialized && 'MATERIALIZED', 'VIEW', this.qualified(name, namespace))] };
  }

  /** The statement that gives a table one of `options`. There is none where that would put the rows at risk. */
  setTableOption(_table: string, _option: keyof TableOptions, _options: TableOptions): string | undefined {
    return undefined;
  }

  /** The statements, such that bare names in them mean what they would in `namespace`, as far as the engine allows. */
  within(_namespace: string, statements: readonly string[]): readonly string[] {
    return statements;
  }

  /** DDL takes no parameters, so this is the one place where values become SQL text. */
  string(text: string): string {
    if (text.includes('\0')) throw invalidQuery('A default, a comment or an enum member cannot hold a NUL character.');
    return `'${text.replaceAll("'", "''")}'`;
  }

  bytes(hex: string): string {
    return `X'${hex}'`;
  }

  protected quote(name: string): string {
    return this.dialect.quote(name);
  }

  protected qualified(name: string, namespace: string | undefined): string {
    return this.dialect.qualifier(namespace) + this.quote(name);
  }

  protected names(names: readonly string[]): string {
    return `(${names.map((name) => this.quote(name)).join(', ')})`;
  }

  protected body(items: readonly string[]): string {
    return `(\n  ${items.join(',\n  ')}\n)`;
  }

  protected view({ name, aliases, definition, materialized }: ViewSpec, namespace: string | undefined): string {
    return words(
      materialized && 'MATERIALIZED',
      'VIEW',
      this.qualified(name, namespace),
      aliases && this.names(aliases),
      'AS',
      definition,
    );
  }

  protected defaultValue({ default: given, type }: ColumnSpec): string | undefined {
    if (given === null) return undefined;
    if (typeof given === 'object')
      return /^CURRENT_(?:TIMESTAMP|DATE|TIME)$/i.test(given.expression) ? given.expression : `(${given.expression})`;
    const numeric = [...INTEGER_TYPES, 'decimal', 'float', 'double'].includes(type);
    if (type === 'boolean' && /^(?:true|false|0|1)$/.test(String(given)))
      return /^[t1]/.test(String(given)) ? 'TRUE' : 'FALSE';
    const text = numeric && typeof given === 'boolean' ? String(Number(given)) : String(given);
    return numeric && NUMERAL.test(text) ? text : this.string(text);
  }

  protected keys({ columns, parts }: Index): string {
    return parts ? `(${parts.map((part) => this.part(part)).join(', ')})` : this.names(columns);
  }

  protected part({ column, expression, collation, descending }: IndexPart): string {
    return words(
      column ? this.quote(column) : `(${expression})`,
      collation && `COLLATE ${this.quote(collation)}`,
      descending && 'DESC',
    );
  }

  protected check({ name, expression }: Check): string {
    return `CONSTRAINT ${this.quote(name)} CHECK (${expression})`;
  }

  protected reference(reference: Reference, namespace: string | undefined): string {
    const { name, columns, referencedSchema, referencedTable, referencedColumns, onDelete, onUpdate } = reference;
    return words(
      `CONSTRAINT ${this.quote(name)} FOREIGN KEY ${this.names(columns)}`,
      `REFERENCES ${this.qualified(referencedTable, referencedSchema ?? namespace)} ${this.names(referencedColumns)}`,
      reference.matchFull && 'MATCH FULL',
      `ON DELETE ${onDelete} ON UPDATE ${onUpdate}`,
      this.deferrable(reference),
    );
  }

  protected deferrable({ deferrable }: Index | Reference): string | undefined {
    return deferrable && `DEFERRABLE INITIALLY ${deferrable.toUpperCase()}`;
  }

  /** Refuses what would change the meaning of a table if it were left out. */
  protected refuse<Spec extends { readonly name: string }>(spec: Spec, ...fields: (keyof Spec & string)[]): void {
    const field = fields.find((candidate) => spec[candidate]);
    if (field)
      throw unsupported(`This database has nothing like the ${quoted(field)} of ${quoted(spec.name)}. Leave it out.`);
  }
}
