import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { CHECKOUT } from '@tenon/testing';
import ts from 'typescript';
import { projectWith } from '../../../test-support/run-tenon';

/** Loads every row of every model with all its relations, and saves them. */
const LOAD_ALL = `
  import { createOrm } from 'tenon-orm';
  const { models } = await import(process.argv[2]);
  const orm = await createOrm({ url: process.argv[3], models });
  const [rows, writes] = [{}, []];
  orm.on('beforeQuery', ({ sql, source }) => void (source === 'application' && !sql.startsWith('SELECT') && writes.push(sql)));
  for (const [model, include] of Object.entries(JSON.parse(process.argv[4]))) {
    const repository = orm.repository(models.find(({ name }) => name === model));
    await orm.run(async () => {
      const records = await repository.find();
      await repository.find({ include, limit: 20 });
      await repository.save(records);
      rows[(await repository.metadata()).table] = records.length;
    });
  }
  await orm.close();
  console.log(JSON.stringify({ rows, writes }));`;

export function userProject(type: 'module' | 'commonjs'): string {
  const project = projectWith({ 'package.json': { type }, 'load-all.mjs': LOAD_ALL });
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(CHECKOUT, join(project, 'node_modules/tenon-orm'));
  return project;
}

const { paths } = ts.readConfigFile(join(CHECKOUT, 'tsconfig.base.json'), ts.sys.readFile).config.compilerOptions;
const parsed = new Map<string, ts.SourceFile | undefined>();

/** Compiles the project's `models` folder into `out`, and gives the compiler's complaints. */
export function compile(project: string, settings: object): string[] {
  const { options } = ts.convertCompilerOptionsFromJson(
    {
      ...{ strict: true, noUnusedLocals: true, noImplicitOverride: true, isolatedModules: true },
      ...{ target: 'es2022', module: 'nodenext', lib: ['es2023', 'esnext.decorators'], types: [], ...settings },
    },
    project,
  );
  const sources = { ...paths, 'tenon-orm': paths['@tenon/repository'] };
  options.paths = Object.fromEntries(Object.entries(sources).map(([name, [path]]) => [name, [join(CHECKOUT, path)]]));
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.getSourceFile = (name, ...rest) => {
    if (name.startsWith(project) || !parsed.has(name)) parsed.set(name, getSourceFile(name, ...rest));
    return parsed.get(name);
  };
  const files = readdirSync(join(project, 'models')).map((name) => join(project, 'models', name));
  const program = ts.createProgram([...files, join(CHECKOUT, 'node_modules/@types/node/index.d.ts')], options, host);
  return files
    .map((name) => program.getSourceFile(name))
    .flatMap((file) => {
      program.emit(file, (name, text) => ts.sys.writeFile(name.replace(/models(?=.[^/]+$)/, 'out'), text));
      return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    })
    .map((problem) => ts.formatDiagnostic(problem, host));
}

/** @param relations By model. */
export async function loadAll(project: string, url: string, relations: Record<string, string[]>) {
  const args = ['load-all.mjs', './out/index.js', url, JSON.stringify(relations)];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: project });
  return JSON.parse(stdout) as { rows: Record<string, number>; writes: string[] };
}
