import type { Table } from '@tenon/dialect';
import { RELATION_KINDS } from '@tenon/model-mapping';
import { type TypeOptions, typeOfField } from './field-types';
import { upperFirst } from './identifiers';
import type { FieldPlan, ModelPlan } from './model-plan';
import type { KeyPlan, RelationPlan } from './relation-plan';
import { docComment, fits, literal } from './source-text';

/** A model's class, around the lines that declare its members. */
export function classSource({ name, table }: ModelPlan, members: string): string {
  const comment = (table as Table).options?.comment;
  return [
    ...(comment ? [docComment(comment)] : []),
    `@Table(${literal(table.name)})`,
    `export class ${name} extends Model {`,
    members,
    '}\n',
  ].join('\n');
}

/** @param isWanted False for a member that is declared elsewhere. */
export function memberLines(model: ModelPlan, options: TypeOptions, isWanted: (name: string) => boolean): string[] {
  const fields = model.fields.filter(({ name }) => isWanted(name)).flatMap((each) => fieldLines(model, each, options));
  const relations = model.relations.filter(({ name }) => isWanted(name)).flatMap(relationLines);
  return [...fields, ...(fields.length > 0 && relations.length > 0 ? [''] : []), ...relations];
}

function fieldLines(model: ModelPlan, field: FieldPlan, options: TypeOptions): string[] {
  const { name, column, explicit } = field;
  const member = column.generated ? `readonly ${name}` : name;
  // Standard decorators cannot go on a `declare` field.
  const head = explicit ? `@Column(${literal(column.name)}) ${member}!:` : `declare ${member}:`;
  const types = typeOfField(model, field, options);
  const line = `${head} ${types.join(' | ')};`;
  return [
    ...(column.comment ? [docComment(column.comment)] : []),
    ...(fits(line) ? [line] : [head, ...types.map((type, at) => `  | ${type}${at === types.length - 1 ? ';' : ''}`)]),
  ];
}

function relationLines(relation: RelationPlan): string[] {
  const { kind, name, target } = relation;
  const decorator = `@${upperFirst(kind)}(() => ${target.name}, ${keyArgument(relation)})`;
  const member = `${name}?: ${typeOfRelation(relation)};`;
  return fits(`${decorator} ${member}`) ? [`${decorator} ${member}`] : [decorator, member];
}

function typeOfRelation({ kind, target, key }: RelationPlan): string {
  const { many, followsOwnerKey } = RELATION_KINDS[kind];
  if (many) return `${target.name}[]`;
  const mayLack = !followsOwnerKey || key.fields.some(({ column }) => column.nullable);
  return `Related<${target.name}>${mayLack ? ' | null' : ''}`;
}

function keyArgument({ key, otherKey }: RelationPlan): string {
  const named = ({ fields }: KeyPlan): string => {
    const names = fields.map(({ name }) => literal(name)).join(', ');
    return fields.length === 1 ? names : `[${names}]`;
  };
  if (!otherKey) return named(key);
  const sides = key.parent === otherKey.parent ? `, foreignKey: ${named(key)}, otherKey: ${named(otherKey)}` : '';
  return `{ through: () => ${key.child.name}${sides} }`;
}
