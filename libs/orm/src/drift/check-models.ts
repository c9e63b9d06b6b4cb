import type { SchemaSnapshot } from '@tenon/dialect';
import { invalidConfig, quoted, TenonError } from '@tenon/errors';
import { type Definition, definitionOf, type Mapping, type Mappings } from '@tenon/model-core';
import type { Tenant } from '@tenon/tenancy';
import type { Kernel } from '../kernel';
import { fleetSchemas, idsOf, type UnreadableTenant } from './fleet-schemas';

export interface ModelProblem {
  readonly problem: string;
  readonly tenants: readonly string[];
}

export interface ModelCheck {
  /** How many distinct schemas the models were held against. */
  readonly schemas: number;
  readonly problems: readonly ModelProblem[];
  readonly unreadable: readonly UnreadableTenant[];
}

/** Maps the models, and those that their relations lead to, over each distinct schema of the fleet. */
export async function checkModels(kernel: Kernel): Promise<ModelCheck> {
  const { known, catalogue } = kernel.models;
  if (known.length === 0) throw invalidConfig('There are no models to check. List them under models in the config.');
  const { groups, unreadable } = await fleetSchemas(kernel);
  const found = new Map<string, Tenant[]>();
  for (const { snapshot, tenants } of groups) {
    const byFamily = new Map<Mappings, Set<string>>();
    for (const tenant of tenants) {
      const family = catalogue.mappings(tenant.route.server.dialect, tenant.shared, snapshot);
      if (!byFamily.has(family)) byFamily.set(family, problemsOf(known.map(definitionOf), family, snapshot));
      for (const problem of byFamily.get(family)!) if (!found.get(problem)?.push(tenant)) found.set(problem, [tenant]);
    }
  }
  const problems = [...found].map(([problem, tenants]) => ({ problem, tenants: idsOf(tenants) }));
  return { schemas: groups.length, problems, unreadable };
}

function problemsOf(models: readonly Definition[], family: Mappings, snapshot: SchemaSnapshot): Set<string> {
  const problems = new Set<string>();
  const attempt = <T>(step: () => T): T | undefined => {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof TenonError)) throw error;
      problems.add(error.message);
      return undefined;
    }
  };
  const reached = new Set(models);
  for (const definition of reached) {
    const mapping = attempt(() => family.of(definition));
    for (const problem of mapping ? lacks(mapping, snapshot) : []) problems.add(problem);
    for (const relation of definition.relations) {
      reached.add(relation.target);
      if (relation.spec.options.through) reached.add(family.catalogue.throughOf(relation));
      attempt(() => mapping?.relation(relation));
    }
  }
  return problems;
}

/** Mapping lets a declared column be absent, and never looks at the database for a model that describes itself. */
function lacks(
  { name, definition, description, fields }: Mapping,
  { tables, views, engine }: SchemaSnapshot,
): string[] {
  const same = (a: string, b: string, ignoreCase: boolean): boolean =>
    a === b || (ignoreCase && a.toLowerCase() === b.toLowerCase());
  const table = [...tables, ...views].find((each) => same(each.name, description.table, engine === 'sqlite'));
  if (!table) return [`There is no table ${quoted(description.table)} for the model ${name}.`];
  const present = fields.filter(({ column }) =>
    table.columns.some((each) => same(each.name, column.name, engine !== 'postgres')),
  );
  const declared = [...definition.options.columns].flatMap(([property, options]) =>
    options === false ? [] : property,
  );
  return [...new Set([...declared, ...fields.map((field) => field.name)])]
    .filter((property) => !present.some((field) => field.name === property))
    .map((property) => `The table ${quoted(table.name)} has no column for ${name}.${property}.`);
}
