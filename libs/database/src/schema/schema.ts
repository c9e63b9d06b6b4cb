import type { SchemaHost } from './schema-host';

export class Schema {
  /** @internal */
  constructor(private readonly host: SchemaHost) {}
}
