export const SETTINGS = Symbol('AdminSettings');
/** The ORM's parts. Each user types it as an interface with only the members that it needs. */
export const KERNEL = Symbol('Kernel');
export const SCHEMAS = Symbol('TenantSchemas');
/** `null` when the profiler is off. */
export const RECORDER = Symbol('Recorder');
export const JOBS = Symbol('JobRunner');
export const PROFILES = Symbol('ProfileStore');
