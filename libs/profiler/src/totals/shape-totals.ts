import type { StoredShape } from '../stores/stored-format';
import { Latencies } from './latencies';

const MAX_TENANTS = 2000;
const TENANTS_REPORTED = 25;

/** What the statements of one shape add up to. */
export class ShapeTotals {
  readonly latencies = new Latencies();
  readonly templates: Record<string, string> = {};
  readonly #tenants = new Map<string, StoredShape['tenants'][number]>();

  constructor(
    readonly id: string,
    readonly sql: string,
  ) {}

  charge(id: string, count: number, totalMs: number): void {
    const tenant = this.#tenants.get(id);
    if (tenant) {
      tenant.count += count;
      tenant.totalMs += totalMs;
      return;
    }
    // Evict the cheaper half, so that a costly tenant that appears late is still counted.
    if (this.#tenants.size >= MAX_TENANTS)
      for (const cheap of this.costliest(Infinity).slice(MAX_TENANTS / 2)) this.#tenants.delete(cheap.id);
    this.#tenants.set(id, { id, count, totalMs });
  }

  add({ latencies, templates, tenants }: StoredShape): void {
    this.latencies.add(latencies);
    Object.assign(this.templates, templates);
    for (const { id, count, totalMs } of tenants) this.charge(id, count, totalMs);
  }

  costliest(limit: number): StoredShape['tenants'] {
    const tenants = [...this.#tenants.values()].sort((a, b) => b.totalMs - a.totalMs);
    return tenants.slice(0, limit).map((tenant) => ({ ...tenant }));
  }

  stored(): StoredShape {
    const { id, sql, templates, latencies } = this;
    return {
      id,
      sql,
      templates: { ...templates },
      latencies: latencies.stored(),
      tenants: this.costliest(TENANTS_REPORTED),
    };
  }
}
