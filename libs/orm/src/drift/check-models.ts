import { dialectOf, type SchemaSnapshot } from '@tenon/dialect';
import { invalidConfig, quoted, TenonError } from '@tenon/errors';
import { unconfinedReferences } from '@tenon/model-core';
import { type Definition, definitionOf, type Mapping, type Mappings } from '@tenon/model-mapping';
import type { Models } from '@tenon/repository';
import type { Tenant } from '@tenon/tenancy';
import { fleetSchemas, type FleetSchemasHost, idsOf, type UnreadableTenant } from './fleet-schemas';

interface ModelCheckHost extends FleetSchemasHost {
  readonly models: Pick<Models, 'mappingRegistry' | 'knownModels'>;
}

export interface ModelProblem {
  readonly problem: string;
  readonly tenants: readonly string[];
}

export interface ModelCheck {
  /** How many distinct schemas the models were held against. */
  readonly schemas: number;
  readonly problems: readonly ModelProblem[];
  /** What the models can work with, and should still be put right. Absent where there is none. */
  readonly warnings?: readonly ModelProblem[];
  readonly unreadable: readonly UnreadableTenant[];
}

/** Maps the models, and those that their relations lead to, over each distinct schema of the fleet. */
export async function checkModels(host: ModelCheckHost): Promise<ModelCheck> {
  const { mappingRegistry } = host.models;
  const known = host.models.knownModels();
  if (known.length === 0) throw invalidConfig('There are no models to check. List them under models in the config.');
  const { groups, unreadable } = await fleetSchemas(host);
  const found = { problems: new Map<string, Tenant[]>(), warnings: new Map<string, Tenant[]>() };
  for (const { snapshot, tenants } of groups) {
    const byMappings = new Map<Mappings, Findings>();
    for (const tenant of tenants) {
      const mappings = mappingRegistry.mappings(tenant.route.server.dialect, tenant.shared, snapshot);
      if (!byMappings.has(mappings)) byMappings.set(mappings, findingsOf(known.map(definitionOf), mappings, snapshot));
      for (const kind of ['problems', 'warnings'] as const) {
        for (const text of byMappings.get(mappings)![kind])
          if (!found[kind].get(text)?.push(tenant)) found[kind].set(text, [tenant]);
      }
    }
  }
  const listed = (byText: Map<string, Tenant[]>): ModelProblem[] =>
    [...byText].map(([problem, tenants]) => ({ problem, tenants: idsOf(tenants) }));
  const warnings = found.warnings.size > 0 && { warnings: listed(found.warnings) };
  return { schemas: groups.length, problems: listed(found.problems), ...warnings, unreadable };
}

interface Findings {
  readonly problems: Iterable<string>;
  readonly warnings: Iterable<string>;
}

function findingsOf(models: readonly Definition[], mappings: Mappings, snapshot: SchemaSnapshot): Findings {
  const found: Mapping[] = [];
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
    const mapping = attempt(() => mappings.of(definition));
    if (mapping) found.push(mapping);
    for (const problem of mapping ? missingFromSchema(mapping, snapshot) : []) problems.add(problem);
    for (const relation of definition.relations) {
      reached.add(relation.target);
      if (relation.kind.usesJoinTable) reached.add(mappings.registry.throughOf(relation));
      attempt(() => mapping?.relation(relation));
    }
  }
  return { problems, warnings: mappings.shared ? unconfinedKeys(found, snapshot, mappings.options.tenantColumn!) : [] };
}

/** Tables without a model count too, since nothing checks the SQL that writes them. */
function unconfinedKeys(found: readonly Mapping[], { tables }: SchemaSnapshot, tenantColumn: string): string[] {
  const isGlobal = (name: string): boolean => {
    const models = found.filter(({ table }) => table.name === name);
    return models.length > 0 && models.every(({ confined }) => !confined);
  };
  return tables.flatMap((table) =>
    unconfinedReferences(table, tables, tenantColumn)
      .filter(({ constraint }) => !isGlobal(table.name) && !isGlobal(constraint.referencedTable))
      .map(
        ({ constraint: { name, columns, referencedTable } }) =>
          `The foreign key ${quoted(name)} from ${table.name} (${columns.join(', ')}) to ${referencedTable} leaves out ${quoted(tenantColumn)}, so the database lets a row refer to another tenant's. Add that column to both sides.`,
      ),
  );
}

/** Finds what mapping misses: it lets a declared column be absent, and trusts a model that describes itself. */
function missingFromSchema(
  { name, definition, description, fields }: Mapping,
  { tables, views, engine }: SchemaSnapshot,
): string[] {
  const { tableNamesIgnoreCase, columnNamesIgnoreCase } = dialectOf(engine).traits;
  const same = (a: string, b: string, ignoreCase: boolean): boolean =>
    a === b || (ignoreCase && a.toLowerCase() === b.toLowerCase());
  const table = [...tables, ...views].find((each) => same(each.name, description.table, tableNamesIgnoreCase));
  if (!table) return [`There is no table ${quoted(description.table)} for the model ${name}.`];
  const present = fields.filter(({ column }) =>
    table.columns.some((each) => same(each.name, column.name, columnNamesIgnoreCase)),
  );
  const declared = [...definition.options.columns].flatMap(([property, options]) =>
    options === false ? [] : property,
  );
  return [...new Set([...declared, ...fields.map((field) => field.name)])]
    .filter((property) => !present.some((field) => field.name === property))
    .map((property) => `The table ${quoted(table.name)} has no column for ${name}.${property}.`);
}
