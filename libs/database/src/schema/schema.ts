import { type SchemaSnapshot, snapshotOf } from '@tenon/dialect';
import type { SchemaHost } from './schema-host';

export class Schema {
  /** @internal */
  constructor(private readonly host: SchemaHost) {}

  async snapshot(): Promise<SchemaSnapshot> {
    const { engine, catalog } = await this.host.dialect();
    const scope = { namespace: this.host.namespace() };
    return snapshotOf(engine, await catalog.describe((sql, params) => this.host.read(sql, params), scope));
  }
}
