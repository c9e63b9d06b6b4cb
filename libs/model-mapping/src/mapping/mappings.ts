import type { Dialect, SchemaSnapshot } from '@tenon/dialect';
import { quoted, TenonError } from '@tenon/errors';
import type { Definition } from '../definition/definition';
import { checkHidden } from './check-hidden';
import { describeModel } from './describe-model';
import type { Field } from './field';
import { Mapping } from './mapping';
import type { MappingRegistry } from './mapping-registry';
import type { MappingSettings } from './mapping-settings';

/** All models' mappings for one snapshot, one dialect, and shared or separate tables. Each is made on first use. */
export class Mappings {
  readonly #byDefinition = new Map<Definition, Mapping>();
  readonly #nonTextTenantFields = new Set<Field>();

  /**
   * @param shared Tenants share tables, and are told apart by the tenant column.
   * @param declared The mappings of the models that need no snapshot. Absent if these are those mappings.
   */
  constructor(
    readonly registry: MappingRegistry,
    readonly dialect: Dialect,
    readonly shared: boolean,
    readonly snapshot?: SchemaSnapshot,
    private readonly declared?: Mappings,
  ) {}

  get options(): MappingSettings {
    return this.registry.options;
  }

  /** ` for tenant "acme"`, for messages. */
  get forTenant(): string {
    const tenant = this.registry.currentTenant();
    return tenant === undefined ? '' : ` for tenant ${quoted(tenant)}`;
  }

  of(definition: Definition): Mapping {
    return this.#byDefinition.get(definition) ?? this.#make(definition);
  }

  /** Refuses an id that the tenant column would convert: to an integer column, "1", "01" and "1x" may be one tenant. */
  checkTenantId(id: string): void {
    this.declared?.checkTenantId(id);
    for (const field of this.#nonTextTenantFields) {
      if (fitsExactly(field, id)) continue;
      throw new TenonError(
        'CROSS_TENANT',
        `The tenant id ${quoted(id)} is not exactly a value of ${field.label}, which is of type ${field.column.type}.`,
      );
    }
  }

  #make(definition: Definition): Mapping {
    const { registry, snapshot, options } = this;
    let mapping: Mapping;
    if (this.declared && !registry.needsSchema(definition)) mapping = this.declared.of(definition);
    else {
      const tenantColumn = this.shared && !definition.options.global ? options.tenantColumn : undefined;
      const context = { snapshot, naming: options.naming ?? {}, tenantColumn, forTenant: this.forTenant };
      mapping = new Mapping(definition, describeModel(definition, registry.sourceOf(definition), context), this);
      checkHidden(mapping);
      const { confined, tenant } = mapping;
      const alreadyChecked = [...this.#nonTextTenantFields].some(({ column }) => column.type === tenant?.column.type);
      if (confined && !tenant!.type.isText && !alreadyChecked) this.#nonTextTenantFields.add(tenant!);
    }
    this.#byDefinition.set(definition, mapping);
    return mapping;
  }
}

function fitsExactly({ codec }: Field, id: string): boolean {
  try {
    return String(codec.encode(id)) === id;
  } catch {
    return false;
  }
}
