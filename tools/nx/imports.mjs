import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';

// A project has three parts: `source`, `support` (its test-support folders) and `tests`. A part is named `root:kind`,
// as in `libs/orm:support`. Sources import only the layers below them, but the other two may import from anywhere.

const NOT_READ = /^(node_modules|dist|fixtures|\..*)$/;
/** What `@tenon/testing` offers for reaching the product without importing it. */
const WHOLE_PRODUCT = /\b(builtProduct|CHECKOUT)\b/;
export const TESTING = 'tools/testing:source';

export const rootOf = (part) => part.split(':')[0];
export const kindOf = (part) => part.split(':')[1];

function partOf(path) {
  const root = path.split('/').slice(0, 2).join('/');
  if (path.includes('/test-support/')) return `${root}:support`;
  return /\.test(-d)?(\.tsx?)?$/.test(path) ? `${root}:tests` : `${root}:source`;
}

function codeUnder(workspace, folder) {
  return readdirSync(join(workspace, folder), { withFileTypes: true })
    .filter(({ name }) => !NOT_READ.test(name))
    .flatMap((entry) =>
      entry.isDirectory() ? codeUnder(workspace, `${folder}/${entry.name}`) : `${folder}/${entry.name}`,
    )
    .filter((file) => /\.[cm]?[jt]sx?$/.test(file));
}

/** For each file of the projects at `roots`: its part, the parts that it imports, and whether it runs the built product. */
export function readImports(workspace, roots) {
  const read = (file) => readFileSync(join(workspace, file), 'utf8');
  const { paths } = JSON.parse(read('tsconfig.base.json')).compilerOptions;
  const resolve = (specifier, file) => {
    if (specifier.startsWith('.')) return posix.join(posix.dirname(file), specifier);
    const alias = Object.keys(paths).find((name) => specifier === name || specifier.startsWith(`${name}/`));
    return alias ? posix.normalize(paths[alias][0]) : '';
  };
  return roots
    .flatMap((root) => codeUnder(workspace, root))
    .map((file) => {
      const [part, text] = [partOf(file), read(file)];
      const { importedFiles } = ts.preProcessFile(text, true, true);
      const imported = importedFiles.map(({ fileName }) => partOf(resolve(fileName, file)));
      return {
        file,
        part,
        imports: [...new Set(imported)].filter((other) => roots.includes(rootOf(other))),
        usesWholeProduct: part !== TESTING && WHOLE_PRODUCT.test(text),
      };
    });
}

/** The given parts, and all that they import, directly or not. */
export function reachedFrom(parts, files) {
  const reached = new Set(parts);
  for (const part of reached) {
    for (const file of files) if (file.part === part) for (const other of file.imports) reached.add(other);
  }
  return reached;
}
