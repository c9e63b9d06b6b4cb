export { bareQuery, type BareRow } from './bare-driver';
export { databaseForTest, eachEngine, type EngineContext, onEngines } from './each-engine';
export { scratchDatabase, type ScratchDatabase } from './scratch-database';
export { type EngineName, ENGINES, hasEngine, isMariadb, servers, uniqueName } from './servers';
export { type BuiltProduct, builtProduct } from './built-product';
export { CHECKOUT } from './checkout';
export { hasSamples, loadSample, sampleDatabase, type SampleName, SAMPLES_FOLDER } from './samples';
export * from './services';
