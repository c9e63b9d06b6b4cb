import type { SourceFiles } from './source-files';

/** Describes each library that has over a quarter of the libraries' lines. */
export function oversizedLibraries(files: SourceFiles): string[] {
  const sizes = new Map<string, number>();
  for (const [file, text] of files) {
    const library = /^libs\/[^/]+/.exec(file)?.[0];
    if (library) sizes.set(library, (sizes.get(library) ?? 0) + text.trimEnd().split('\n').length);
  }
  const total = [...sizes.values()].reduce((sum, lines) => sum + lines, 0);
  return [...sizes]
    .filter(([, lines]) => lines > total / 4)
    .map(([library, lines]) => `${library} has ${lines} of the libraries' ${total} lines, over a quarter. Split it.`);
}
