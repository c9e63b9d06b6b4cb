import { updateImports } from './imports';
import type { FileOptions } from './model-file';
import type { ModelPlan } from './model-plan';
import { replaceRegion, type Region, regionSource } from './region';
import { listed } from './source-text';

export const INDEX_FILE = 'index.ts';

/** The file's new text; `undefined` if writing it would lose an edit of the user's. */
export function indexFile(
  models: readonly ModelPlan[],
  { pathOf }: FileOptions,
  old?: { text: string; region: Region },
): string | undefined {
  const names = models.map(({ name }) => name);
  const lines = [...listed('export {', names, '};'), '', ...listed('export const models = [', names, '];')];
  const text = old ? replaceRegion(old.text, old.region, lines) : `${regionSource(lines, '')}\n`;
  const needed = models.map((model) => ({ name: model.name, from: pathOf(model), isType: false }));
  return text && updateImports(text, needed, old?.region.body);
}
