import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';
import { readProject, refuseProblems } from '../compiler';
import { withRelativeImports } from './relative-imports';

/** Checks the types, and writes JavaScript and declarations. */
export function compile(root: string, files: readonly string[], outDir: string): void {
  const { options } = readProject(root);
  const program = ts.createProgram(
    files.map((file) => join(root, file)),
    { ...options, noEmit: false, declaration: true, rootDir: root, outDir },
  );
  refuseProblems(ts.getPreEmitDiagnostics(program), root);
  const { diagnostics } = program.emit(undefined, (path, text) => {
    write(outDir, relative(outDir, path).replaceAll(sep, '/'), text, options);
  });
  refuseProblems(diagnostics, root);
}

/** Writes JavaScript alone, one file at a time, whatever its types say. */
export function transpile(root: string, files: readonly string[], outDir: string): void {
  const { options } = readProject(root);
  for (const file of files.filter((name) => !name.endsWith('.d.ts'))) {
    const source = readFileSync(join(root, file), 'utf8');
    const { outputText } = ts.transpileModule(source, { fileName: file, compilerOptions: options });
    write(outDir, file.replace(/\.ts$/, '.js'), outputText, options);
  }
}

function write(outDir: string, file: string, text: string, { paths = {} }: ts.CompilerOptions): void {
  const path = join(outDir, file);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, withRelativeImports(file, text, paths));
}
