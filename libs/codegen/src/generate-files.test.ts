import { connect } from '@tenon/database';
import { format } from 'prettier';
import { expect, onTestFinished, test } from 'vitest';
import { generateFiles } from './generate-files';

/** A folder that has been generated once. `run` alters the database, generates again, and says what that did. */
async function generated() {
  const db = await connect('sqlite::memory:');
  onTestFinished(() => db.close());
  const folder = new Map<string, string>();
  const run = async (...statements: string[]) => {
    for (const statement of statements) await db.execute(statement);
    const files = generateFiles(await db.schema.snapshot(), folder, { importExtension: '' });
    for (const { name, status, text } of files) {
      if (text !== undefined) folder.set(name, text);
      if (status === 'removed') folder.delete(name);
    }
    return files.filter(({ status }) => status !== 'unchanged').map(({ name, status }) => `${status} ${name}`);
  };
  await run(
    'CREATE TABLE note (id INTEGER PRIMARY KEY, meta JSON)',
    'CREATE TABLE note_tag (id INTEGER PRIMARY KEY, note_id INTEGER REFERENCES note)',
  );
  const edit = (name: string, from: string | RegExp, to: string) => {
    expect(folder.get(name)).toMatch(from);
    folder.set(name, folder.get(name).replace(from, to));
  };
  return { folder, run, edit };
}

const ADD_TITLE = 'ALTER TABLE note ADD title TEXT';

test("the user's imports, options, methods and exports outlive a change of the table", async () => {
  const { folder, run, edit } = await generated();
  edit('note.ts', 'import { HasMany,', "// Licence\n\nimport { slug } from '../slug';\nimport { op, HasMany,");
  edit('note.ts', "@Table('note')", "@Table('note', { timestamps: true })");
  edit('note.ts', /\}\n$/, '\n  path() {\n    return slug(this.id);\n  }\n}\n\nexport const FIRST = op.eq(1);\n');
  edit('index.ts', /$/, "export * from './more';\n");
  const before = folder.get('note.ts');
  expect(await run()).toEqual([]);

  expect(await run(ADD_TITLE, 'CREATE TABLE zone (id INTEGER)')).toEqual([
    'updated note.ts',
    'created zone.ts',
    'updated index.ts',
  ]);

  const unsigned = (text: string) => text.replace(/[\da-f]{8}/, '');
  expect(unsigned(folder.get('note.ts'))).toBe(
    unsigned(before).replace('unknown;\n', 'unknown;\n  declare title: string | null;\n'),
  );
  expect(folder.get('index.ts')).toMatch(/import \{ Zone \} [^]*\[Note, NoteTag, Zone\][^]*'\.\/more';\n$/);
});

test('imports come and go with the relations, unless the user needs them', async () => {
  const { folder, run, edit } = await generated();
  edit('note.ts', /$/, 'export type Tags = NoteTag[];\nexport type Links = Link[];\n');
  edit('note.ts', /^/, "import type { Link } from './link';\n");

  await run('ALTER TABLE note_tag DROP note_id', 'CREATE TABLE link (note_id INTEGER UNIQUE REFERENCES note)');

  expect(folder.get('note.ts').match(/^import .*/gm)).toEqual([
    "import { HasOne, Model, type Related, Table } from 'tenon-orm';",
    "import { NoteTag } from './note-tag';",
    "import { Link } from './link';",
  ]);
  expect(folder.get('note-tag.ts').match(/^import .*/gm)).toEqual(["import { Model, Table } from 'tenon-orm';"]);
});

test('a member that the user declares is no longer generated', async () => {
  const { folder, run, edit } = await generated();
  edit('note.ts', /\}\n$/, '  declare meta: { pinned: boolean };\n}\ninterface Other {\n  id: string;\n}\n');

  expect(await run(ADD_TITLE)).toEqual(['updated note.ts']);
  expect(folder.get('note.ts').match(/declare .*/g)).toEqual([
    'declare id: number;',
    'declare title: string | null;',
    'declare meta: { pinned: boolean };',
  ]);
});

test('a formatter, Windows line ends and a byte-order mark change nothing', async () => {
  const { folder, run } = await generated();
  const style = { parser: 'typescript', printWidth: 30, semi: false, useTabs: true, endOfLine: 'crlf' } as const;
  for (const [name, text] of folder) folder.set(name, `\uFEFF${await format(text, style)}`);

  expect(await run()).toEqual([]);
  expect(await run(ADD_TITLE)).toEqual(['updated note.ts']);
  expect(folder.get('note.ts')).toContain('\r\n\tdeclare title: string | null;\r\n');
  expect(folder.get('note.ts')).toMatch(/^\uFEFFimport/);
});

test('what the user wrote inside the region is never overwritten', async () => {
  const { folder, run, edit } = await generated();
  edit('note.ts', '  declare meta', '  // Mine.\n  declare meta');
  edit('note-tag.ts', 'declare id: number', 'declare id: string');

  expect(await run()).toEqual(['edited note-tag.ts']);
  expect(await run(ADD_TITLE)).toEqual(['edited note.ts', 'edited note-tag.ts']);
  expect(folder.get('note.ts')).toContain('// Mine.');

  edit('note.ts', /^ {2}declare[^]*(?= {2}\/\/ #endregion)/m, '');
  expect(await run()).toEqual(['updated note.ts', 'edited note-tag.ts']);
  expect(folder.get('note.ts')).toContain('declare title');
});

test('the file of a dropped table goes, unless the user has added to it', async () => {
  const { folder, run, edit } = await generated();
  edit('note.ts', /^/, '// Keep this.\n');

  expect(await run('DROP TABLE note_tag', 'DROP TABLE note')).toEqual([
    'updated index.ts',
    'orphaned note.ts',
    'removed note-tag.ts',
  ]);
  expect(folder.get('index.ts')).not.toContain('Note');
});

test('a class and a file keep the names that they were given', async () => {
  const { folder, run, edit } = await generated();
  edit('note-tag.ts', 'class NoteTag', 'class Label');
  folder.set('label.ts', folder.get('note-tag.ts')).delete('note-tag.ts');

  await run('CREATE TABLE label (id INTEGER)');

  expect(folder.get('note.ts')).toMatch(/import \{ Label \} from '\.\/label';[^]*labels\?: Label\[\]/);
  expect(folder.get('note.ts')).not.toContain('NoteTag');
  expect(folder.get('index.ts')).toContain('[Label, Label2, Note]');
});

test('a copy of a model, and a comment among the imports, are left alone', async () => {
  const { folder, run, edit } = await generated();
  folder.set('draft.ts', folder.get('note.ts').replace('class Note', 'class Draft'));
  edit('note.ts', 'import { NoteTag }', 'import {\n  NoteTag // one, or more\n}');

  expect(await run()).toEqual([]);
  expect(await run(ADD_TITLE)).toEqual(['updated note.ts']);
});

test('a file of a later format is left alone', async () => {
  const { run, edit } = await generated();
  edit('note.ts', '(tenon 1,', '(tenon 2,');

  expect(await run(ADD_TITLE)).toEqual(['foreign note.ts']);
});
