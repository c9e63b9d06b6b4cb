import { type OptionRules, USE_DBNAME } from '../base/driver-options';

export const POSTGRES_RULES: OptionRules = {
  query_timeout: (value) =>
    !!value &&
    value !== '0' &&
    "pg's timer leaves the statement running, so its outcome would be unknown. Use `statement_timeout`, or the `timeout` of a call",
  database: () => USE_DBNAME,
};
