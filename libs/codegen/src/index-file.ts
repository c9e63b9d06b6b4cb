import { mendImports } from './imports';
import type { FileOptions } from './model-file';
import type { ModelPlan } from './model-plan';
import { refill, type Region, regionSource } from './region';
import { listed } from './source-text';

export const INDEX_FILE = 'index.ts';

/** Nothing if that would lose an edit. */
export function indexFile(
  models: readonly ModelPlan[],
  { pathOf }: FileOptions,
  old?: { text: string; region: Region },
): string | undefined {
  const names = models.map(({ name }) => name);
  const lines = [...listed('export {', names, '};'), '', ...listed('export const models = [', names, '];')];
  const text = old ? refill(old.text, old.region, lines) : `${regionSource(lines, '')}\n`;
  const needed = models.map((model) => ({ name: model.name, from: pathOf(model), isType: false }));
  return text && mendImports(text, needed, old?.region.body);
}
