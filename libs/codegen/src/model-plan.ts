import type { Column, SchemaSnapshot, Table, View } from '@tenon/dialect';
import { camelCase, type Naming } from '@tenon/model-mapping';
import { Model } from '@tenon/repository';
import { identifierFor, isIdentifier, Names, upperFirst } from './identifiers';
import { planRelations, type RelationPlan } from './relation-plan';

export interface PlanOptions {
  /** The ORM's own, so that the models name their fields as it would. */
  readonly naming?: Naming | undefined;
  /** It is left out of foreign keys when relations are planned. */
  readonly tenantColumn?: string | undefined;
}

export interface FieldPlan {
  readonly name: string;
  readonly column: Column;
  /** The model must name the column, since the field's name does not follow from it. */
  readonly explicit: boolean;
}

/** The model for one table or view, whether it is to be written to a file or made in memory. */
export interface ModelPlan {
  readonly name: string;
  readonly table: Table | View;
  readonly fields: readonly FieldPlan[];
  readonly relations: RelationPlan[];
  /** The names that its fields, relations and methods have taken. */
  readonly members: Names;
}

/** What a model's file imports, and the globals that its types, its decorators or a compiler's output name. */
const RESERVED_CLASSES = (
  'BelongsTo Column HasMany HasOne ManyToMany Model Related Table ' +
  'Array BigInt Boolean Buffer Date Function Number Object Promise Reflect String Symbol TypeError WeakMap WeakSet'
).split(' ');

const RESERVED_MEMBERS = [Model.prototype, Object.prototype].flatMap((owner) => Object.getOwnPropertyNames(owner));

/** @param existingNames The class names of models that were generated before, by table. */
export function planModels(
  { tables, views }: SchemaSnapshot,
  options: PlanOptions,
  existingNames: ReadonlyMap<string, string> = new Map(),
): ModelPlan[] {
  const classes = new Names([...RESERVED_CLASSES, ...existingNames.values()]);
  const className = (table: string): string => {
    const name = upperFirst(identifierFor(table)).replace(/^_/, 'Table');
    return RESERVED_CLASSES.includes(name) ? classes.take(`${name}Record`) : classes.take(name);
  };
  const models = [...tables, ...views].map((table): ModelPlan => {
    const members = new Names(RESERVED_MEMBERS);
    const fields = planFields(table, members, options.naming);
    return { name: existingNames.get(table.name) ?? className(table.name), table, fields, relations: [], members };
  });
  planRelations(models, options.tenantColumn);
  return models.sort((a, b) => (a.name < b.name ? -1 : 1));
}

function planFields({ name: table, columns }: Table | View, members: Names, naming: Naming = {}): FieldPlan[] {
  const usual = columns.map(({ name }) => naming.property?.(name, table) ?? camelCase(name));
  const names: (string | undefined)[] = [];
  const tryNames = (candidate: (column: string, at: number) => string | false): void =>
    columns.forEach((column, at) => {
      const name = names[at] === undefined && candidate(column.name, at);
      if (name && isIdentifier(name) && members.isFree(name)) names[at] = members.take(name);
    });
  // Of `user_id` and `userId`, each keeps its own spelling.
  tryNames((column, at) => column === usual[at] && column);
  tryNames((_, at) => usual[at]!);
  tryNames((column, at) => !RESERVED_MEMBERS.includes(usual[at]!) && column);
  return columns.map((column, at) => {
    const candidate = identifierFor(column.name);
    const name = names[at] ?? members.take(RESERVED_MEMBERS.includes(candidate) ? `${candidate}Value` : candidate);
    return { name, column, explicit: name !== usual[at] || usual.indexOf(name) !== usual.lastIndexOf(name) };
  });
}
