import { createOrm } from '@tenon/orm';
import { ENGINES, hasEngine, hasSamples, sampleDatabase } from '@tenon/testing';
import { expect, onTestFinished, test } from 'vitest';
import { definitionOf, modelsFromSnapshot } from '../index';
for (const s of ['chinook', 'sakila'])
  test(s, async () => {
    const d = await sampleDatabase(s, 'sqlite');
    onTestFinished(() => d.drop());
    const orm = await createOrm({ url: d.url });
    onTestFinished(() => orm.close());
    let out = '';
    for (const m of modelsFromSnapshot(await orm.db.schema.snapshot())) {
      const rel = definitionOf(m).relations.map((r) => r.name);
      await orm.repository(m).find({ include: rel, limit: 5 });
      out += `${m.name}: ${rel}\n`;
    }
    console.log(out);
  });
