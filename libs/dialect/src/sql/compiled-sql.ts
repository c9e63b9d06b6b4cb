import type { ExpressionOf, Parameter } from './nodes';

export type Binding = ExpressionOf<'value' | 'slot' | 'tenant'>;

/** A statement's text and the order of its parameters. It holds nothing specific to a tenant, so tenants share it. */
export class CompiledSql {
  readonly #segments: readonly string[];
  readonly #bindings: readonly Binding[];
  /** The slots are the parameters, one each and in order, so `bind` has nothing to rearrange. */
  readonly #direct: boolean;
  #lastQualifier: string | undefined;
  #lastText = '';

  /** @param segments The text, cut wherever the tenant's namespace qualifies a table. */
  constructor(segments: readonly string[], bindings: readonly Binding[]) {
    this.#segments = segments;
    this.#bindings = bindings;
    this.#direct = bindings.every((binding, position) => binding.kind === 'slot' && binding.index === position);
  }

  /** @param qualifier A quoted namespace and its dot, or nothing. */
  text(qualifier = ''): string {
    // Handing out the same string again lets the driver's statement cache reuse its hash.
    if (qualifier !== this.#lastQualifier) {
      this.#lastQualifier = qualifier;
      this.#lastText = this.#segments.join(qualifier);
    }
    return this.#lastText;
  }

  bind(slots: readonly Parameter[] = [], tenant: Parameter = null): readonly Parameter[] {
    if (this.#direct && slots.length === this.#bindings.length) return slots;
    return this.#bindings.map((binding) => {
      if (binding.kind === 'slot') return slots[binding.index] as Parameter;
      return binding.kind === 'value' ? binding.value : tenant;
    });
  }
}
