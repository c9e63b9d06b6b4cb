import type { Dialect } from '../../base/dialect';

/** What the catalog, the DDL and the migration rules need from `MysqlDialect` to tell MySQL from MariaDB. */
export interface MysqlFlavor extends Dialect {
  readonly isMariadb: boolean;
  readonly hasUuidType: boolean;
}
