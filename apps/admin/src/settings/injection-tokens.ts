export const SETTINGS = Symbol('AdminSettings');
export const KERNEL = Symbol('Kernel');
export const JOBS = Symbol('JobRunner');
export const PROFILES = Symbol('ProfileStore');
