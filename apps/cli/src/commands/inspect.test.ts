import { eachEngine } from '@tenon/testing';
import { expect, test } from 'vitest';
import { fleetOf } from '../../../../libs/orm/src/test-support/fleet';
import { projectWith, runTenon } from '../test-support/run-tenon';

eachEngine('inspect --json prints the snapshot of a URL', async ({ url, db, bare }) => {
  await bare('CREATE TABLE note (id INTEGER PRIMARY KEY, text VARCHAR(20) NOT NULL)');

  const ended = await runTenon(['inspect', url, '--json']);

  expect(ended).toMatchObject({ code: 0, stderr: '' });
  expect(ended.json()).toEqual(await db.schema.snapshot());
});

test('inspect describes the tenant that is named, and asks for one', async () => {
  const { options, bare } = await fleetOf('sqlite');
  await bare('bolt', 'CREATE TABLE tag (note_id INTEGER NOT NULL REFERENCES note (id))');
  const cwd = projectWith({ 'tenon.config.json': options });

  const { stdout } = await runTenon(['inspect', '--tenant', 'bolt'], { cwd });

  expect(stdout).toMatch(/^tag\n {2}note_id {2}INTEGER {2}not null\n {2}\(note_id\) references note \(id\)$/im);
  expect(stdout).toMatch(/^2 tables and 0 views on sqlite/m);
  expect(await runTenon(['inspect'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^NO_TENANT.*--tenant/),
  });
});
