import { join } from 'node:path';
import ts from 'typescript';
import { refuseProblems } from '../compiler';

/** Under node16 any CommonJS file that names NestJS 12, an ES module, raises these. Its users need `skipLibCheck`. */
const IMPORTS_ES_MODULE = [1479, 1541, 1542];

function programOf(project: string, file: string, settings: object): ts.Program {
  const usual = { target: 'es2022', strict: true, experimentalDecorators: true, emitDecoratorMetadata: true };
  const all = { ...usual, types: ['node'], typeRoots: ['node_modules/@types'], ignoreDeprecations: '6.0', ...settings };
  const { options, errors } = ts.convertCompilerOptionsFromJson(all, project);
  refuseProblems(errors, project);
  return ts.createProgram([join(project, file)], options);
}

/** Checks the user's files and Tenon's declarations, in which a type from a package that is not installed would show. */
export function checkTypes(project: string, settings: { module: string; moduleResolution: string }): void {
  const program = programOf(project, 'types.ts', settings);
  const problems = program
    .getSourceFiles()
    .filter(({ fileName }) => !/\/node_modules\/(?!tenon-orm\/)/.test(fileName))
    .flatMap((file) => program.getSemanticDiagnostics(file))
    .filter(
      ({ code, file, start = 0 }) =>
        !(IMPORTS_ES_MODULE.includes(code) && file?.text.startsWith('@nestjs/', start + 1)),
    );
  refuseProblems([...program.getOptionsDiagnostics(), ...problems], project);
}

export function emitCommonJs(project: string, file: string): void {
  const program = programOf(project, file, { module: 'nodenext', skipLibCheck: true });
  refuseProblems(ts.getPreEmitDiagnostics(program), project);
  program.emit();
}
