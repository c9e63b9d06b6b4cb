import type { SchemaSnapshot } from '@tenon/dialect';
import { matching, snakeCase } from '../mapping/naming';
import type { TypeOptions } from './field-types';
import { Names } from './identifiers';
import { INDEX_FILE, indexFile } from './index-file';
import { classNameIn, type FileOptions, isAsGenerated, newModelFile, updatedModelFile } from './model-file';
import { planModels, type PlanOptions } from './model-plan';
import { findRegion, type Region } from './region';

export interface GenerateOptions extends PlanOptions, Omit<TypeOptions, 'engine'> {
  /** What ends the path of a relative import, such as `.js`. */
  readonly importExtension: string;
}

export interface GeneratedFile {
  readonly name: string;
  /**
   * `orphaned`: its table is gone, but it holds the user's code. `edited`: its generated lines were changed by hand.
   * `foreign`: it was not generated, and is in the way.
   */
  readonly status: 'created' | 'updated' | 'unchanged' | 'removed' | 'orphaned' | 'edited' | 'foreign';
  /** What to write, if anything. */
  readonly text?: string;
}

interface OldFile {
  readonly name: string;
  /** With plain line feeds. */
  readonly text: string;
  readonly lineEnd: string;
  readonly region: Region;
}

/** The index, and the names that Windows keeps for devices. */
const RESERVED_FILE = /^(index|con|prn|aux|nul|(com|lpt)\d)$/;

/** What must be done to a folder for it to hold the schema's models. `folder` has the text of each file, by name. */
export function generateFiles(
  snapshot: SchemaSnapshot,
  folder: ReadonlyMap<string, string>,
  options: GenerateOptions,
): GeneratedFile[] {
  const old = [...folder].flatMap(([name, text]) => readOldFile(name, text) ?? []);
  const modelFiles = old.filter(({ region }) => region.table !== undefined && classNameIn(region));
  const byTable = filesByTable(snapshot, modelFiles);
  const settled = new Map([...byTable].map(([table, { region }]) => [table, classNameIn(region)!]));
  const models = planModels(snapshot, options, settled);

  // Some file systems ignore case, and how an accent is encoded.
  const fold = (name: string): string => name.normalize('NFC').toLowerCase();
  const stems = new Names(
    modelFiles.map(({ name }) => stemOf(name)),
    fold,
  );
  const fileNames = new Map(
    models.map((model) => [model, byTable.get(model.table.name)?.name ?? `${stems.take(stemFor(model.name))}.ts`]),
  );
  const fileOptions: FileOptions = {
    engine: snapshot.engine,
    bigint: options.bigint,
    pathOf: (model) => `./${stemOf(fileNames.get(model)!)}${options.importExtension}`,
  };

  const present = new Set([...folder.keys()].map(fold));
  const outcome = (name: string, text: string | undefined, was: OldFile | undefined): GeneratedFile => {
    if (text === undefined) return { name, status: 'edited' };
    if (!was) return present.has(fold(name)) ? { name, status: 'foreign' } : { name, status: 'created', text };
    if (text === was.text) return { name, status: 'unchanged' };
    return { name, status: 'updated', text: text.replaceAll('\n', was.lineEnd) };
  };
  const oldIndex = old.find(({ name, region }) => name === INDEX_FILE && region.table === undefined);
  const inUse = new Set(byTable.values());
  return [
    ...models.map((model) => {
      const was = byTable.get(model.table.name);
      const text = was ? updatedModelFile(was.text, was.region, model, fileOptions) : newModelFile(model, fileOptions);
      return outcome(fileNames.get(model)!, text, was);
    }),
    outcome(INDEX_FILE, indexFile(models, fileOptions, oldIndex), oldIndex),
    ...modelFiles
      .filter((file) => !inUse.has(file))
      .map(({ name, region }): GeneratedFile => ({ name, status: isAsGenerated(region) ? 'removed' : 'orphaned' })),
  ];
}

function readOldFile(name: string, given: string): OldFile | undefined {
  const text = given.replaceAll('\r\n', '\n');
  const region = findRegion(text);
  return region && { name, text, region, lineEnd: text === given ? '\n' : '\r\n' };
}

/** A file finds its table as its model would, so `invoice_line` may have become `InvoiceLine`. */
function filesByTable({ tables, views }: SchemaSnapshot, files: readonly OldFile[]): Map<string, OldFile> {
  const all = [...tables, ...views];
  const byTable = new Map<string, OldFile>();
  for (const file of files) {
    const [table, other] = matching(all, file.region.table!);
    if (table && !other && byTable.get(table.name)?.region.table !== table.name) byTable.set(table.name, file);
  }
  return byTable;
}

const stemOf = (file: string): string => file.replace(/\.ts$/, '');

function stemFor(model: string): string {
  const stem = snakeCase(model).replaceAll('_', '-');
  return RESERVED_FILE.test(stem) ? `${stem}-model` : stem;
}
