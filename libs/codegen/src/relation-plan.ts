import { dataTypeOf } from '@tenon/db-adapter';
import type { Reference, Table } from '@tenon/dialect';
import { identifierFor, pluralOf, upperFirst } from './identifiers';
import type { FieldPlan, ModelPlan } from './model-plan';

/** A foreign key, without the tenant column. */
export interface KeyPlan {
  readonly child: ModelPlan;
  readonly fields: readonly FieldPlan[];
  readonly parent: ModelPlan;
  readonly references: readonly FieldPlan[];
}

export interface RelationPlan {
  readonly kind: 'belongsTo' | 'hasOne' | 'hasMany' | 'manyToMany';
  readonly name: string;
  readonly target: ModelPlan;
  /** With a join table, its key to the owner. */
  readonly key: KeyPlan;
  /** The join table's key to the target. */
  readonly otherKey?: KeyPlan;
}

/** Gives each model its relations. A contested name goes first to belongsTo, then to manyToMany, then to the rest. */
export function planRelations(models: readonly ModelPlan[], tenantColumn: string | undefined): void {
  const byTable = new Map(models.map((model) => [model.table.name, model]));
  const keysByModel = models.map((model) => keysOf(model, byTable, tenantColumn));
  for (const keys of keysByModel) for (const key of keys) addParent(key, keys);
  for (const keys of keysByModel) {
    const [one, other] = joinedBy(keys, tenantColumn) ?? [];
    if (!one || !other) continue;
    addManyToMany(one, other);
    addManyToMany(other, one);
  }
  for (const keys of keysByModel) for (const key of keys) addChildren(key, keys, tenantColumn);
}

function keysOf(child: ModelPlan, byTable: ReadonlyMap<string, ModelPlan>, tenantColumn?: string): KeyPlan[] {
  const keyFor = ({ columns, referencedSchema, referencedTable, referencedColumns }: Reference): KeyPlan | [] => {
    const parent = referencedSchema === undefined ? byTable.get(referencedTable) : undefined;
    const isOwn = (_: string, at: number): boolean =>
      columns.length === 1 || columns[at] !== tenantColumn || referencedColumns[at] !== tenantColumn;
    const fieldsOf = (model: ModelPlan, names: readonly string[]): FieldPlan[] =>
      names.filter(isOwn).flatMap((name) => model.fields.filter(({ column }) => column.name === name));
    // Some engines let a key refer to a table or a column that is not there.
    if (!parent) return [];
    const [fields, references] = [fieldsOf(child, columns), fieldsOf(parent, referencedColumns)];
    return fields.length === references.length ? { child, fields, parent, references } : [];
  };
  const keys = 'references' in child.table ? child.table.references.flatMap(keyFor) : [];
  const idOf = ({ fields, parent }: KeyPlan): string => [parent.name, ...fields.map(({ name }) => name)].join();
  const placeOf = ({ fields }: KeyPlan): number => child.fields.indexOf(fields[0]!);
  // The snapshot's order is that of the constraints' names, which differ between equal schemas.
  return [...new Map(keys.map((key) => [idOf(key), key])).values()].sort(
    (a, b) => placeOf(a) - placeOf(b) || (idOf(a) < idOf(b) ? -1 : 1),
  );
}

const nounOf = ({ name }: ModelPlan): string => identifierFor(name);

/** What the parent is to the child, where the key's name says: `supportRepId` gives `supportRep`. */
function roleOf({ fields, references }: KeyPlan): string | undefined {
  const roles = fields.map(({ name }, at) => {
    const endings = ['id', 'uuid', 'fk', references[at]!.name].flatMap((word) => [`_${word}`, upperFirst(word)]);
    const ending = endings.find((each) => name.endsWith(each));
    return ending && name.slice(0, -ending.length);
  });
  return roles.find((role, at) => role && (fields.length === 1 || fields[at]!.name !== references[at]!.name));
}

/** Tells this key from the others between the same two tables. */
const labelOf = (key: KeyPlan): string =>
  upperFirst(roleOf(key) ?? key.fields.map(({ name }) => upperFirst(name)).join('And'));

const sharesParent = (key: KeyPlan, keys: readonly KeyPlan[]): boolean =>
  keys.some((other) => other !== key && other.parent === key.parent);

function addParent(key: KeyPlan, keys: readonly KeyPlan[]): void {
  const { child, parent, fields, references } = key;
  const [noun, role, { name: field }] = [nounOf(parent), roleOf(key), fields[0]!];
  const isDescriptive = fields.length === 1 && field !== references[0]!.name && field !== noun;
  const byKey = `${noun}By${labelOf(key)}`;
  const candidates = role ? [role, role === noun ? `${noun}Record` : role + parent.name] : [];
  if (!role && isDescriptive) candidates.push(field + parent.name);
  else if (!role) candidates.push(...(sharesParent(key, keys) ? [byKey] : [noun, `${noun}Record`]));
  child.relations.push({ kind: 'belongsTo', name: child.members.take(...candidates), target: parent, key });
}

function addChildren(key: KeyPlan, keys: readonly KeyPlan[], tenantColumn?: string): void {
  const { child, parent } = key;
  const isOne = isUnique(child, key.fields, tenantColumn);
  const role = roleOf(key);
  const singular = child === parent && role === 'parent' ? 'child' : nounOf(child);
  const noun = isOne ? singular : pluralOf(singular);
  const isPlain = !sharesParent(key, keys) || role === nounOf(parent) || singular === 'child';
  const name = parent.members.take(...(isPlain ? [noun] : []), `${noun}By${labelOf(key)}`);
  parent.relations.push({ kind: isOne ? 'hasOne' : 'hasMany', name, target: child, key });
}

function addManyToMany(key: KeyPlan, otherKey: KeyPlan): void {
  const { parent: owner, child: through } = key;
  const target = otherKey.parent;
  const noun = pluralOf((owner === target && roleOf(otherKey)) || nounOf(target));
  const name = owner.members.take(noun, `${noun}Via${through.name}`);
  owner.relations.push({ kind: 'manyToMany', name, target, key, otherKey });
}

/** If this is a join table, its two foreign keys. A row of a join table can be inserted with those keys alone. */
function joinedBy(all: readonly KeyPlan[], tenantColumn?: string): KeyPlan[] | undefined {
  const keys = all.filter(({ fields }) => fields.some(({ column }) => column.name !== tenantColumn));
  if (keys.length !== 2) return undefined;
  const { child } = keys[0]!;
  const paired = keys.flatMap(({ fields }) => fields);
  if (new Set(paired).size < paired.length || keys.some(({ fields }) => isUnique(child, fields, tenantColumn)))
    return undefined;
  const rest = child.fields
    .filter((field) => !paired.includes(field))
    .map(({ column }) => column)
    .filter(({ name, autoIncrement }) => name !== tenantColumn && !autoIncrement);
  const restIsOptional = rest.every(
    (column) => column.nullable || column.default !== null || column.generated || dataTypeOf(column).isInstant,
  );
  return rest.length === 0 || (restIsOptional && isUnique(child, paired, tenantColumn)) ? keys : undefined;
}

function isUnique({ table }: ModelPlan, fields: readonly FieldPlan[], tenantColumn?: string): boolean {
  const { primaryKey, indexes } = table as Table;
  const given = fields.map(({ column }) => column.name);
  const uniques = indexes.filter(({ unique, where }) => unique && !where).map(({ columns }) => columns);
  return [primaryKey, ...uniques].some(
    (columns) => columns.length > 0 && columns.every((name) => given.includes(name) || name === tenantColumn),
  );
}
