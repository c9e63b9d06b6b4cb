import { type OptionRules, USE_DBNAME } from '../base/driver-options';

const CHANGES_VALUES = 'it changes how values are read';

export const MYSQL_RULES: OptionRules = {
  typeCast: (value) => value !== true && CHANGES_VALUES,
  nestTables: (value) => value !== false && CHANGES_VALUES,
  queryFormat: () => 'it rewrites statements after their values have been bound',
  flags: (value) =>
    /-\s*FOUND_ROWS/i.test(String(value)) && 'without FOUND_ROWS, a row that an update leaves as it was counts as gone',
  charset: (value) =>
    !/^utf8mb4/i.test(String(value)) && "it cannot hold all text. If you need it, use Tenon's own `charset`",
  database: () => USE_DBNAME,
};

/** Tenon overrides these among the options, but mysql2 lets a `uri` turn them on again. */
export const MYSQL_URI_RULES: OptionRules = {
  ...MYSQL_RULES,
  typeCast: (value) => value !== 'true' && CHANGES_VALUES,
  bigNumberStrings: (value) => value !== 'false' && CHANGES_VALUES,
  decimalNumbers: (value) => value !== 'false' && CHANGES_VALUES,
  namedPlaceholders: (value) => value !== 'false' && 'it rewrites statements',
};
