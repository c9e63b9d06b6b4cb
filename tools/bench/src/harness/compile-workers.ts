import { mkdirSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { BENCH, CHECKOUT, PEERS_FOLDER } from './folders';

const SOURCES = ['src/contenders', 'src/shop', 'src/workers', 'peers/src'];
const compilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.CommonJS,
  experimentalDecorators: true,
};

/**
 * Makes plain JavaScript of all that is measured, so that no loader runs beside it, and returns the folder. There,
 * inside the root package, `tenon-orm` resolves through `exports` to `dist`, as it does for a user.
 */
export function compileWorkers(): string {
  mkdirSync(join(CHECKOUT, '.tmp'), { recursive: true });
  const out = mkdtempSync(join(CHECKOUT, '.tmp', 'bench-'));
  const files = SOURCES.flatMap((folder) => readdirSync(join(BENCH, folder)).map((name) => join(folder, name)));
  for (const file of files.filter((name) => !name.endsWith('.test.ts'))) {
    const { outputText } = ts.transpileModule(readFileSync(join(BENCH, file), 'utf8'), { compilerOptions });
    mkdirSync(dirname(join(out, file)), { recursive: true });
    writeFileSync(join(out, file.replace(/\.ts$/, '.js')), outputText);
  }
  symlinkSync(join(PEERS_FOLDER, 'node_modules'), join(out, 'peers/node_modules'), 'junction');
  return out;
}
