import type { Dialect, SchemaSnapshot } from '@tenon/dialect';
import { quoted, TenonError } from '@tenon/errors';
import type { Definition } from '../definition/definition';
import { checkHidden } from './check-hidden';
import { describeModel } from './describe-model';
import type { Field } from './field';
import { Mapping } from './mapping';
import type { Catalogue } from './mapping-registry';
import type { MappingSettings } from './mapping-settings';

/** The models' mappings over one schema, on one server, for one kind of placement. Each is made on first use. */
export class Mappings {
  readonly #made = new Map<Definition, Mapping>();
  readonly #numericTenants = new Set<Field>();

  /** @param declared The family for models that need no schema; absent in that family itself. */
  constructor(
    readonly catalogue: Catalogue,
    readonly dialect: Dialect,
    readonly shared: boolean,
    readonly snapshot?: SchemaSnapshot,
    private readonly declared?: Mappings,
  ) {}

  get options(): MappingSettings {
    return this.catalogue.options;
  }

  /** ` for tenant "acme"`, for messages. */
  get whose(): string {
    const tenant = this.catalogue.currentTenant();
    return tenant === undefined ? '' : ` for tenant ${quoted(tenant)}`;
  }

  of(definition: Definition): Mapping {
    return this.#made.get(definition) ?? this.#make(definition);
  }

  /** A server that compares the ids "1", "01" and "1x" with an integer column would find the same rows for each. */
  checkTenantId(id: string): void {
    this.declared?.checkTenantId(id);
    for (const field of this.#numericTenants) {
      if (fitsExactly(field, id)) continue;
      throw new TenonError(
        'CROSS_TENANT',
        `The tenant id ${quoted(id)} is not exactly a value of ${field.label}, which is of type ${field.column.type}.`,
      );
    }
  }

  #make(definition: Definition): Mapping {
    const { catalogue, snapshot, options } = this;
    let mapping: Mapping;
    if (this.declared && !catalogue.needsSchema(definition)) mapping = this.declared.of(definition);
    else {
      const tenantColumn = this.shared && !definition.options.global ? options.tenantColumn : undefined;
      const context = { snapshot, naming: options.naming ?? {}, tenantColumn, whose: this.whose };
      mapping = new Mapping(definition, describeModel(definition, catalogue.sourceOf(definition), context), this);
      checkHidden(mapping);
      const { confined, tenant } = mapping;
      const alreadyChecked = [...this.#numericTenants].some(({ column }) => column.type === tenant?.column.type);
      if (confined && !tenant!.type.isText && !alreadyChecked) this.#numericTenants.add(tenant!);
    }
    this.#made.set(definition, mapping);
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
