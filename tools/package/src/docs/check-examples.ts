import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { readProject, refuseProblems } from '../compiler';
import { examplesOf } from './examples';

const CANNOT_FIND_MODULE = 2307;

/** Compiles each example as a module of its own, with the package's exports in scope, and returns their number. */
export function checkExamples(root: string, pages: readonly string[], prelude: string): number {
  const base = readProject(root).options;
  const entryPoints = Object.entries(base.paths ?? {}).filter(([name]) => /^tenon-orm(\/|$)/.test(name));
  const options: ts.CompilerOptions = {
    ...base,
    module: ts.ModuleKind.Preserve,
    moduleDetection: ts.ModuleDetectionKind.Force,
    // Examples are held to `strict`, and not to the stricter rules of this repository.
    noUncheckedIndexedAccess: false,
    noImplicitOverride: false,
  };

  const examples = new Map<string, string>();
  for (const page of pages) {
    const blocks = examplesOf(readFileSync(join(root, page), 'utf8'));
    blocks.forEach((code, index) => examples.set(join(root, `${page}#${index + 1}.ts`), code));
  }
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => examples.get(file) ?? ts.sys.readFile(file);
  const roots = [prelude, ...examples.keys(), ...entryPoints.map(([, [file]]) => join(root, file!))];

  const bare = ts.createProgram(roots, options, host);
  for (const [file, code] of examples) {
    const origins = entryPoints.flatMap(([name, [entry]]) =>
      undeclaredExports(bare, join(root, entry!), file).map((exported) => [exported, name] as const),
    );
    const imports = [...new Map(origins)].map(([exported, name]) => `import { ${exported} } from '${name}';`);
    examples.set(file, [code, ...imports].join('\n'));
  }

  const program = ts.createProgram(roots, options, host);
  const problems = [prelude, ...examples.keys()].flatMap((file) => {
    const source = program.getSourceFile(file);
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  });
  refuseProblems([...program.getOptionsDiagnostics(), ...problems.filter((each) => !isExcused(each, examples))], root);
  return examples.size;
}

function undeclaredExports(program: ts.Program, entry: string, example: string): string[] {
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(entry);
  const module = source && checker.getSymbolAtLocation(source);
  return (module ? checker.getExportsOfModule(module) : [])
    .map(({ name }) => name)
    .filter((name) => !checker.resolveName(name, program.getSourceFile(example), ts.SymbolFlags.All, true));
}

/** An example may import the reader's own files. */
function isExcused({ code, file, start = 0 }: ts.Diagnostic, examples: Map<string, string>): boolean {
  return code === CANNOT_FIND_MODULE && examples.has(file!.fileName) && file!.text[start + 1] === '.';
}
