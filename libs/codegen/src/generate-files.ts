import type { SchemaSnapshot } from '@tenon/dialect';
import { matching, snakeCase } from '@tenon/model-mapping';
import type { TypeOptions } from './field-types';
import { Names } from './identifiers';
import { INDEX_FILE, indexFile } from './index-file';
import { classNameIn, type FileOptions, isAsGenerated, newModelFile, updatedModelFile } from './model-file';
import { planModels, type PlanOptions } from './model-plan';
import { findRegion, type Region } from './region';
import { tokensOf } from './source-text';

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
  /** With plain line feeds, and no byte-order mark. */
  readonly text: string;
  /** Restores the file's own line endings and byte-order mark in a new text. */
  readonly restyle: (text: string) => string;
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
  const oldIndex = old.find(({ name, region }) => name === INDEX_FILE && region.table === undefined);
  const { byTable, tableless } = matchFiles(snapshot, modelFiles, oldIndex);
  const existingNames = new Map([...byTable].map(([table, { region }]) => [table, classNameIn(region)!]));
  const models = planModels(snapshot, options, existingNames);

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
    return { name, status: 'updated', text: was.restyle(text) };
  };
  return [
    ...models.map((model) => {
      const was = byTable.get(model.table.name);
      const text = was ? updatedModelFile(was.text, was.region, model, fileOptions) : newModelFile(model, fileOptions);
      return outcome(fileNames.get(model)!, text, was);
    }),
    outcome(INDEX_FILE, indexFile(models, fileOptions, oldIndex), oldIndex),
    ...tableless.map(({ name, region }): GeneratedFile => ({
      name,
      status: isAsGenerated(region) ? 'removed' : 'orphaned',
    })),
  ];
}

function readOldFile(name: string, given: string): OldFile | undefined {
  const [mark, lineEnd] = [given.startsWith('\uFEFF') ? '\uFEFF' : '', given.includes('\r\n') ? '\r\n' : '\n'];
  const text = given.slice(mark.length).replaceAll('\r\n', '\n');
  const region = findRegion(text);
  return region && { name, text, region, restyle: (next) => mark + next.replaceAll('\n', lineEnd) };
}

/** Matches files to tables as models do, so `invoice_line` also finds `InvoiceLine`. Copies are ignored. */
function matchFiles(
  { tables, views }: SchemaSnapshot,
  files: readonly OldFile[],
  index: OldFile | undefined,
): { byTable: Map<string, OldFile>; tableless: OldFile[] } {
  const all = [...tables, ...views];
  const byTable = new Map<string, OldFile>();
  const tableless: OldFile[] = [];
  const listed = new Set(tokensOf(index?.region.body ?? ''));
  const rankOf = ({ region }: OldFile): number => (listed.has(classNameIn(region)!) ? 0 : 1);
  for (const file of files.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const [table, other] = matching(all, file.region.table!);
    if (!table || other) tableless.push(file);
    else if (byTable.get(table.name)?.region.table !== table.name) byTable.set(table.name, file);
  }
  return { byTable, tableless };
}

const stemOf = (file: string): string => file.replace(/\.ts$/, '');

function stemFor(model: string): string {
  const stem = snakeCase(model).replaceAll('_', '-');
  return RESERVED_FILE.test(stem) ? `${stem}-model` : stem;
}
