import { quoted, unsupported } from '@tenon/errors';
import { type DdlContext, type DdlPlan, type NamedTypeDdl, words } from '../../base/ddl';
import { claimName } from '../../schema/generated-names';
import { holdsText } from '../../schema/native-type';
import type { Column, Partition, Table, TableOptions } from '../../schema/schema-model';
import type { ColumnSpec, TableChange, TableSpec, ViewSpec } from '../../schema/specs';
import type { DeclaredTypes } from './declared-types';
import { isSerial, PostgresClauses } from './postgres-clauses';

export class PostgresDdl extends PostgresClauses {
  readonly schemaWideNames = ['index'] as const;

  override readonly namedTypes: NamedTypeDdl = {
    addMember: (type, member, before) =>
      words(
        `ALTER TYPE ${type} ADD VALUE`,
        this.string(member),
        before !== undefined && `BEFORE ${this.string(before)}`,
      ),
    rename: (type, newName) => `ALTER TYPE ${type} RENAME TO ${this.quote(newName)}`,
    drop: (name) => `DROP TYPE ${this.quote(name)}`,
  };

  createTable(table: TableSpec, context: DdlContext): DdlPlan {
    const { name, columns, primaryKey, options = {} } = table;
    const { namespace } = context;
    const target = this.qualified(name, namespace);
    const types = this.declaredTypes(context);
    const items = [
      ...columns.map((column) => this.column(column, name, types)),
      ...(primaryKey.length > 0 ? [`PRIMARY KEY ${this.names(primaryKey)}`] : []),
      ...table.checks.map((check) => this.check(check)),
    ];
    const parents = options.inherits?.map((parent) => this.qualified(parent, namespace)).join(', ');
    const numbered = options.autoIncrement ? columns.filter((column) => column.autoIncrement) : [];
    const statements = [
      ...types.statements,
      words(
        'CREATE',
        options.unlogged && 'UNLOGGED',
        'TABLE',
        target,
        this.body(items),
        parents && `INHERITS (${parents})`,
        options.partitionBy && `PARTITION BY ${options.partitionBy}`,
      ),
      ...this.#partitions(name, options.partitions, namespace, new Set(context.objects)),
      ...table.indexes.map((index) => this.addIndex(index, target)),
      // After the indexes, since a table may refer to a unique index of its own.
      ...table.references.map((reference) => `ALTER TABLE ${target} ADD ${this.reference(reference, namespace)}`),
      ...(options.comment ? [this.comment(`TABLE ${target}`, options.comment)] : []),
      ...columns.flatMap((column) => this.#columnComment(target, column)),
      ...numbered.map(
        (column) => `SELECT setval(${this.sequenceOf(target, column.name)}, ${options.autoIncrement}, false)`,
      ),
    ];
    return { statements };
  }

  override setTableOption(
    table: string,
    option: keyof TableOptions,
    { comment, unlogged }: TableOptions,
  ): string | undefined {
    const name = this.quote(table);
    if (option === 'comment') return `COMMENT ON TABLE ${name} IS ${comment ? this.string(comment) : 'NULL'}`;
    return option === 'unlogged' && !unlogged ? `ALTER TABLE ${name} SET LOGGED` : undefined;
  }

  alterTable(table: Table, changes: readonly TableChange[], context: DdlContext): DdlPlan {
    const types = this.declaredTypes(context);
    const statements = changes.flatMap((change) => this.#change(table.name, change, types, context));
    return { statements: [...types.statements, ...statements] };
  }

  /** OR REPLACE keeps grants and dependent views, but cannot remove, rename or retype a column. */
  override replaceView(from: ViewSpec, to: ViewSpec, context: DdlContext): DdlPlan {
    const anew = super.replaceView(from, to, context);
    if (from.materialized || to.materialized) return anew;
    const inPlace = `CREATE OR REPLACE ${this.view(to, context.namespace)}`;
    return {
      statements: [
        this.block(`${inPlace}\n; EXCEPTION WHEN invalid_table_definition THEN ${anew.statements.join('\n; ')}\n`),
      ],
    };
  }

  override within(namespace: string, statements: readonly string[]): readonly string[] {
    const path = "current_setting('search_path')";
    const first = this.string(`${this.quote(namespace)}, `);
    const enter = `SELECT set_config('search_path', rtrim(${first} || set_config('tenon.search_path', ${path}, true), ', '), true)`;
    const leave = "SELECT set_config('search_path', current_setting('tenon.search_path'), true)";
    return [[enter, ...statements, leave].join('\n;')];
  }

  #partitions(
    parent: string,
    partitions: readonly Partition[] = [],
    namespace: string | undefined,
    taken: Set<string>,
  ): string[] {
    return partitions.flatMap(({ name: given, bound, partitionBy, partitions: own }) => {
      const name = taken.has(given.toLowerCase()) ? claimName([parent, given], 'part', taken) : given;
      const head = `CREATE TABLE ${this.qualified(name, namespace)} PARTITION OF ${this.qualified(parent, namespace)}`;
      return [
        words(head, bound, partitionBy && `PARTITION BY ${partitionBy}`),
        ...this.#partitions(name, own, namespace, taken),
      ];
    });
  }

  #change(table: string, change: TableChange, types: DeclaredTypes, context: DdlContext): string[] {
    const { namespace } = context;
    const target = this.qualified(table, namespace);
    const alter = `ALTER TABLE ${target}`;
    switch (change.kind) {
      case 'addColumn':
        return [
          `${alter} ADD COLUMN ${this.column(change.column, table, types)}`,
          ...this.#columnComment(target, change.column),
        ];
      case 'modifyColumn':
        return this.#modifyColumn(table, change.from, change.column, types, context);
      case 'dropColumn':
        return [`${alter} DROP COLUMN ${this.quote(change.column.name)}`];
      case 'addPrimaryKey':
        return [`${alter} ADD PRIMARY KEY ${this.names(change.columns)}`];
      case 'dropPrimaryKey': {
        const name = `SELECT quote_ident(conname) FROM pg_constraint WHERE contype = 'p' AND conrelid = ${this.string(target)}::regclass`;
        return [this.block(`EXECUTE ${this.string(`${alter} DROP CONSTRAINT `)} || (${name})`)];
      }
      case 'addIndex':
        return [this.addIndex(change.index, target)];
      case 'dropIndex': {
        const { name, constraint } = change.index;
        return [
          constraint ? `${alter} DROP CONSTRAINT ${this.quote(name)}` : `DROP INDEX ${this.qualified(name, namespace)}`,
        ];
      }
      case 'addReference':
        return [`${alter} ADD ${this.reference(change.reference, namespace)}`];
      case 'dropReference':
        return [`${alter} DROP CONSTRAINT ${this.quote(change.reference.name)}`];
      case 'addCheck':
        return [`${alter} ADD ${this.check(change.check)}`];
      case 'dropCheck':
        return [`${alter} DROP CONSTRAINT ${this.quote(change.check.name)}`];
    }
  }

  #modifyColumn(table: string, from: Column, to: ColumnSpec, types: DeclaredTypes, context: DdlContext): string[] {
    this.refuse(to, 'onUpdate');
    if (to.generated && to.generated.expression !== from.generated?.expression) {
      throw unsupported(
        `PostgreSQL cannot change how column ${quoted(to.name)} is generated. Drop it and add it again.`,
      );
    }
    const target = this.qualified(table, context.namespace);
    const name = this.quote(to.name);
    const alter = `ALTER TABLE ${target} ALTER COLUMN ${name}`;
    const type = types.spell(to, [table, to.name]);
    const retyped = type !== from.nativeType || to.collation !== from.collation;
    const value = this.defaultValue(to);
    const keepsSequence = from.autoIncrement && !from.identity && isSerial(to);
    const newSequence = to.autoIncrement && !value && !keepsSequence && !(from.identity && to.identity);
    const sequence = this.sequenceOf(target, to.name);
    const onOwnSequence = (verb: string, rest: string): string =>
      this.block(
        `IF ${sequence} IS NOT NULL THEN EXECUTE '${verb} SEQUENCE ' || ${sequence} || ${this.string(rest)}; END IF`,
      );
    const statements = [
      from.generated && !to.generated && `${alter} DROP EXPRESSION`,
      from.identity && !to.identity && `${alter} DROP IDENTITY`,
      !from.identity && !to.generated && !keepsSequence && `${alter} DROP DEFAULT`,
      newSequence && isSerial(from) && onOwnSequence('ALTER', ' OWNED BY NONE'),
      retyped && words(alter, 'TYPE', type, this.collation(to), !to.generated && conversion(name, from, to, type)),
      retyped && keepsSequence && onOwnSequence('ALTER', ` AS ${to.type}`),
      from.nullable !== to.nullable && `${alter} ${to.nullable ? 'DROP' : 'SET'} NOT NULL`,
      value && !to.generated && `${alter} SET DEFAULT ${value}`,
      from.identity &&
        to.identity &&
        `${alter} SET GENERATED ${to.identity === 'always' ? 'ALWAYS' : 'BY DEFAULT'} SET INCREMENT BY ${to.sequence?.increment ?? 1}`,
      ...(newSequence ? this.#startNumbering(table, to, context) : []),
      (to.comment ?? '') !== (from.comment ?? '') && this.comment(`COLUMN ${target}.${name}`, to.comment),
    ];
    return statements.filter((statement) => typeof statement === 'string').filter(Boolean);
  }

  #startNumbering(table: string, column: ColumnSpec, { namespace, objects }: DdlContext): string[] {
    const target = this.qualified(table, namespace);
    const name = this.quote(column.name);
    const alter = `ALTER TABLE ${target} ALTER COLUMN ${name}`;
    const catchUp = `SELECT setval(${this.sequenceOf(target, column.name)}, max(${name})) FROM ${target} WHERE ${name} > 0`;
    if (column.identity) return [`${alter} ADD ${this.identity(column)}`, catchUp];
    const sequence = this.qualified(claimName([table, column.name], 'seq', new Set(objects)), namespace);
    const create = `CREATE SEQUENCE ${sequence} AS ${column.type} OWNED BY ${target}.${name}`;
    return [create, `${alter} SET DEFAULT nextval(${this.string(sequence)})`, catchUp];
  }

  #columnComment(target: string, { name, comment }: ColumnSpec): string[] {
    return comment ? [this.comment(`COLUMN ${target}.${this.quote(name)}`, comment)] : [];
  }
}

/**
 * The conversion for a change of type. It avoids an explicit cast to a type with a length, which would silently
 * truncate long values. Without the cast, the server rejects them.
 */
function conversion(column: string, from: ColumnSpec, to: ColumnSpec, type: string): string | false {
  if (holdsText(to.element ?? to) || /^bit\b/.test(type)) return false;
  const viaText =
    [from.element ?? from, to.element ?? to].some((side) => side.type === 'enum') || to.type === 'boolean';
  const step = viaText ? `::text${to.element ? '[]' : ''}` : from.type === 'boolean' ? '::integer' : '';
  return `USING ${column}${step}::${type}`;
}
