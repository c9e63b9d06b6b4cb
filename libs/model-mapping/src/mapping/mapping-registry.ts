import type { Dialect, SchemaSnapshot } from '@tenon/dialect';
import { declare } from '../definition/declarations';
import { type Definition, definitionOf } from '../definition/definition';
import type { RelationProperty } from '../definition/relation-property';
import type { MappingSettings } from './mapping-settings';
import { defaultSource, type MetadataSource, readsSchema, tableNameOf } from './describe-model';
import { Mappings } from './mappings';

/** One ORM's mappings, cached by schema snapshot. Tenants with one snapshot share them, and they are freed with it. */
export class MappingRegistry {
  readonly #declared: Mappings[] = [];
  readonly #bySnapshot = new WeakMap<SchemaSnapshot, Mappings[]>();
  readonly #sources = new Map<Definition, MetadataSource>();
  readonly #needsSchema = new Map<Definition, boolean>();
  readonly #joinModels = new Map<RelationProperty, Definition>();

  constructor(
    readonly options: MappingSettings,
    readonly currentTenant: () => string | undefined,
  ) {}

  mappings(dialect: Dialect, shared: boolean, snapshot?: SchemaSnapshot): Mappings {
    const known = snapshot ? (this.#bySnapshot.get(snapshot) ?? []) : this.#declared;
    for (const mappings of known) if (mappings.dialect === dialect && mappings.shared === shared) return mappings;
    const mappings = new Mappings(this, dialect, shared, snapshot, snapshot && this.mappings(dialect, shared));
    known.push(mappings);
    if (snapshot) this.#bySnapshot.set(snapshot, known);
    return mappings;
  }

  sourceOf(definition: Definition): MetadataSource {
    let source = this.#sources.get(definition);
    if (source) return source;
    const { strategy, naming = {} } = this.options;
    source =
      definition.options.metadata ??
      strategy?.describe(definition.model, tableNameOf(definition, naming, true)) ??
      defaultSource(definition);
    this.#sources.set(definition, source);
    return source;
  }

  /** Whether this model, or any that its relations lead to, takes its columns from the database. */
  needsSchema(definition: Definition): boolean {
    let needs = this.#needsSchema.get(definition);
    if (needs !== undefined) return needs;
    needs = false;
    const reached = new Set([definition]);
    for (const each of reached) {
      if ((needs = readsSchema(each, this.sourceOf(each)))) break;
      for (const relation of each.relations) {
        reached.add(relation.target);
        if (relation.kind.usesJoinTable) reached.add(this.throughOf(relation));
      }
    }
    this.#needsSchema.set(definition, needs);
    return needs;
  }

  /** The model of a relation's join table. If the relation gives only the table's name, a model is made for it. */
  throughOf(relation: RelationProperty): Definition {
    let definition = relation.throughModel ?? this.#joinModels.get(relation);
    if (definition) return definition;
    const { through, global } = relation.spec.options;
    const model = Object.defineProperty(class {}, 'name', { value: through });
    const bothGlobal = relation.owner.options.global && relation.target.options.global;
    declare(model, model.name, {
      table: through as string,
      metadata: 'introspection',
      global: global ?? bothGlobal ?? false,
    });
    this.#joinModels.set(relation, (definition = definitionOf(model)));
    return definition;
  }
}
