export type { QuerySource } from './query-source';
export { logSql, type SqlLogger, type SqlLogOptions } from './sql-log/log-sql';
export { Profiler, type ProfilerOptions, type StatementProfile } from './statements/profiler';
