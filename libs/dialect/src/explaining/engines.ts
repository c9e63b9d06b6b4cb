import type { Explainer } from '../base/explainer';
import { MYSQL_EXPLAINER } from '../mysql/mysql-explainer';
import { POSTGRES_EXPLAINER } from '../postgres/postgres-explainer';
import type { Engine } from '../schema/schema-model';
import { SQLITE_EXPLAINER } from '../sqlite/sqlite-explainer';

const EXPLAINERS: Record<Engine, Explainer> = {
  postgres: POSTGRES_EXPLAINER,
  mysql: MYSQL_EXPLAINER,
  sqlite: SQLITE_EXPLAINER,
};

export const explainerOf = (engine: Engine): Explainer => EXPLAINERS[engine];
