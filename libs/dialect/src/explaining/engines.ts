import type { Engine } from '../schema/schema-model';
import type { Explainer } from './explainer';
import { MYSQL_EXPLAINER } from './mysql-explainer';
import { POSTGRES_EXPLAINER } from './postgres-explainer';
import { SQLITE_EXPLAINER } from './sqlite-explainer';

const EXPLAINERS: Record<Engine, Explainer> = {
  postgres: POSTGRES_EXPLAINER,
  mysql: MYSQL_EXPLAINER,
  sqlite: SQLITE_EXPLAINER,
};

export const explainerOf = (engine: Engine): Explainer => EXPLAINERS[engine];
