import { join } from 'node:path';
import ts from 'typescript';

/** The options and files of a tsconfig. */
export function readProject(root: string, tsconfig = 'tsconfig.json'): ts.ParsedCommandLine {
  const project = ts.getParsedCommandLineOfConfigFile(join(root, tsconfig), undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: (problem) => refuseProblems([problem], root),
  })!;
  refuseProblems(project.errors, root);
  return project;
}

export function refuseProblems(problems: readonly ts.Diagnostic[], root: string): void {
  if (problems.length === 0) return;
  const host: ts.FormatDiagnosticsHost = {
    getCanonicalFileName: (name) => name,
    getCurrentDirectory: () => root,
    getNewLine: () => '\n',
  };
  throw new Error(ts.formatDiagnostics(problems, host).trimEnd());
}

/** Throws if the files have errors. What they import is read, but not checked. */
export function checkFiles(root: string, files: readonly string[], options: ts.CompilerOptions): void {
  const program = ts.createProgram(files, options);
  const problems = files.flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  refuseProblems(ts.sortAndDeduplicateDiagnostics(problems), root);
}
