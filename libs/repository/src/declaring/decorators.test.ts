import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { CHECKOUT, builtProduct } from '@tenon/testing';
import ts from 'typescript';
import { expect, onTestFinished, test } from 'vitest';

const SOURCES = {
  author: `
    import { HasMany, Model, Table } from 'tenon-orm';
    import { Book } from './book.js';
    @Table('writer') export class Author extends Model {
      id!: number;
      name!: string;
      @HasMany(() => Book, 'authorId') books?: Book[];
    }`,
  book: `
    import { BelongsTo, Column, Identity, Primary, type Related, Table } from 'tenon-orm';
    import { Author } from './author.js';
    @Table() export class Book {
      @Primary() @Identity() id!: number;
      @Column({ type: 'integer' }) authorId!: number;
      @Column({ type: 'text', name: 'name' }) title: string = 'untitled';
      @BelongsTo(() => Author, 'authorId') author?: Related<Author>;
    }`,
  main: `
    import { createOrm } from 'tenon-orm';
    import { Author } from './author.js';
    import { Book } from './book.js';
    void createOrm({ url: 'sqlite::memory:', models: [Author, Book] }).then(async (orm) => {
      await orm.db.execute('CREATE TABLE writer (id INTEGER PRIMARY KEY, name text); CREATE TABLE book (id INTEGER PRIMARY KEY, author_id integer, name text)');
      await orm.repository(Author).create({ name: 'Ada', books: [{}, { title: 'Notes' }] }).save();
      console.log(JSON.stringify(await orm.repository(Book).find({ include: { author: true }, orderBy: 'id' })));
      await orm.close();
    });`,
};

const MODES = [true, false].flatMap((useDefineForClassFields) => [
  { type: 'module', useDefineForClassFields },
  { type: 'module', useDefineForClassFields, experimentalDecorators: true, emitDecoratorMetadata: true },
  { type: 'commonjs', useDefineForClassFields, experimentalDecorators: true },
]);

test.each(MODES)('models in files that import each other work with %o', async ({ type, ...options }) => {
  await builtProduct();
  const folder = await mkdtemp(join(tmpdir(), 'tenon-decorators-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  await mkdir(join(folder, 'node_modules'));
  await symlink(CHECKOUT, join(folder, 'node_modules', 'tenon-orm'));
  await writeFile(join(folder, 'package.json'), JSON.stringify({ type }));
  const compilerOptions = {
    ...options,
    target: ts.ScriptTarget.ES2022,
    module: type === 'module' ? ts.ModuleKind.ES2022 : ts.ModuleKind.CommonJS,
  };
  for (const [name, source] of Object.entries(SOURCES))
    await writeFile(join(folder, `${name}.js`), ts.transpileModule(source, { compilerOptions }).outputText);

  const { stdout } = await promisify(execFile)(process.execPath, ['main.js'], { cwd: folder });
  const author = { id: 1, name: 'Ada' };
  expect(JSON.parse(stdout)).toEqual([
    { id: 1, authorId: 1, title: 'untitled', author },
    { id: 2, authorId: 1, title: 'Notes', author },
  ]);
});
