import { posix } from 'node:path';
import ts from 'typescript';
import type { SourceFiles } from './source-files';

/** For each folder, the folders that it imports, and the imports that do so. */
type FolderGraph = Map<string, Map<string, string[]>>;

const ENTRY_POINT = /^\w+\/[^/]+\/src\/index\.ts$/;
const IMPORTS_SHOWN = 6;

/**
 * Describes each group of folders that import one another, type imports included.
 * Lint checks the imports between projects, so this follows only relative ones.
 */
export function folderCycles(files: SourceFiles): string[] {
  const graph = folderGraph(files);
  const reach = new Map([...graph.keys()].map((folder) => [folder, reachableFrom(folder, graph)]));
  const cycles = new Map<string, string[]>();
  for (const [folder, reached] of reach) {
    const cycle = [...reached].filter((other) => reach.get(other)?.has(folder)).sort();
    if (cycle.length > 0) cycles.set(cycle[0]!, cycle);
  }
  return [...cycles.values()].map((cycle) => describeCycle(cycle, graph));
}

function folderGraph(files: SourceFiles): FolderGraph {
  const graph: FolderGraph = new Map();
  for (const file of files.keys()) {
    for (const imported of relativeImports(file, files)) {
      const [from, to] = [folderOf(file, imported), folderOf(imported, file)];
      if (from === to) continue;
      const edges = graph.get(from) ?? new Map<string, string[]>();
      edges.set(to, [...(edges.get(to) ?? []), `${posix.basename(file)} imports ${posix.basename(imported)}`]);
      graph.set(from, edges);
    }
  }
  return graph;
}

function relativeImports(file: string, files: SourceFiles): Set<string> {
  const resolved = ts
    .preProcessFile(files.get(file)!, true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => posix.join(posix.dirname(file), fileName))
    .map((path) => ['.ts', '.tsx', '/index.ts', ''].map((ending) => path + ending).find((name) => files.has(name)));
  return new Set(resolved.filter((path) => path !== undefined));
}

/**
 * The folder that `file` counts as, seen from the nearest parent that it shares with `other`:
 * a subfolder with all that is under it, or `parent/*` for the parent's own files.
 */
function folderOf(file: string, other: string): string {
  // An entry point imports from every folder. On its own, it is in a cycle only if its project imports it back.
  if (ENTRY_POINT.test(file)) return file;
  const [folders, otherFolders] = [posix.dirname(file).split('/'), posix.dirname(other).split('/')];
  const fork = folders.findIndex((name, depth) => name !== otherFolders[depth]);
  return fork === -1 ? `${folders.join('/')}/*` : folders.slice(0, fork + 1).join('/');
}

function reachableFrom(start: string, graph: FolderGraph): Set<string> {
  const reached = new Set(graph.get(start)?.keys());
  for (const folder of reached) for (const next of graph.get(folder)?.keys() ?? []) reached.add(next);
  return reached;
}

function describeCycle(cycle: readonly string[], graph: FolderGraph): string {
  const edges = cycle.flatMap((from) =>
    [...graph.get(from)!]
      .filter(([to]) => cycle.includes(to))
      .map(([to, imports]) => {
        const more = imports.length > IMPORTS_SHOWN ? `, and ${imports.length - IMPORTS_SHOWN} more` : '';
        return `  ${from} -> ${to}: ${imports.slice(0, IMPORTS_SHOWN).join(', ')}${more}`;
      }),
  );
  return [`These folders import one another: ${cycle.join(', ')}`, ...edges].join('\n');
}
