export { configFilesIn } from './find-config';
export { loadConfig, type LoadedConfig } from './load-config';
