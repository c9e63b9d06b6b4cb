import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { modelTests } from '../test-support/model-tests';

class Memo extends Model {}
defineModel(Memo, { timestamps: true, softDelete: true });

const eachEngine = modelTests({
  schema: 'CREATE TABLE memo (id ID, updated_at INSTANT, deleted_at INSTANT)',
  rows: `INSERT INTO memo VALUES (1, '2020-01-01 00:00:00', NULL)`,
  models: { memos: Memo },
});

eachEngine('delete and restore only ever move updatedAt forward', async ({ memos, lines, sent }) => {
  const memo = await memos.get(1);
  await memos.delete(memo);
  const { deletedAt } = memo;
  expect(memo.updatedAt).toEqual(deletedAt);
  expect(await sent(() => memo.save())).toEqual([]);

  await memos.restore(memo);
  expect(memo.updatedAt.getTime()).toBeGreaterThanOrEqual(deletedAt.getTime());
  expect(await lines(`SELECT id FROM memo WHERE deleted_at IS NULL AND updated_at > '2021-01-01'`)).toEqual(['1']);
});
