import { Controller, Get, HttpCode, Inject, Injectable, Param, Post } from '@nestjs/common';
import { Orm } from '@tenon/orm';
import type { Repository } from '@tenon/repository';
import { ENGINES, hasEngine } from '@tenon/testing';
import { expect, test } from 'vitest';
import { InjectRepository, Tenancy, Transactional } from '..';
import { Note, notesDatabase, startApp, textsIn, twoTenants } from '../test-support/notes';

@Injectable()
class Writer {
  constructor(@InjectRepository(Note) private readonly notes: Repository<Note>) {}

  @Transactional()
  async add(id: number, text: string) {
    await this.notes.insertMany([{ id, text }]);
    if (text.startsWith('bad')) throw new Error('Refused');
    return id;
  }

  @Transactional()
  async addWhatCanBe() {
    await this.add(3, 'bad inner').catch(() => undefined);
    await this.add(4, 'kept');
  }

  @Transactional({ readOnly: true })
  async addWhileReading() {
    await this.notes.insertMany([{ id: 9, text: 'never' }]);
  }
}

for (const engine of ENGINES) {
  test.skipIf(!hasEngine(engine))(`a method commits, rolls back and nests, in a job too [${engine}]`, async () => {
    const { acme, bolt, options } = await twoTenants(engine);
    const { app } = await startApp(options, { providers: [Writer] });
    const writer = app.get(Writer);

    await app.get(Tenancy).runJob({ tenant: 'acme' }, async () => {
      expect(await writer.add(2, 'good')).toBe(2);
      await expect(writer.add(5, 'bad')).rejects.toThrow('Refused');
      await writer.addWhatCanBe();
      await expect(writer.addWhileReading()).rejects.toMatchObject({ code: 'READ_ONLY' });
    });

    await expect(writer.add(6, 'nobody')).rejects.toMatchObject({ code: 'NO_TENANT' });
    expect([await textsIn(acme), await textsIn(bolt)]).toEqual([['acme', 'good', 'kept'], ['bolt']]);
  });
}

test('two applications in one process each use their own ORM, in a subclass too', async () => {
  class Subclass extends Writer {}
  const [one, two] = [await notesDatabase('one'), await notesDatabase('two')];
  const first = (await startApp({ url: one.url }, { providers: [Writer] })).app.get(Writer);
  const second = (await startApp({ url: two.url }, { providers: [Subclass] })).app.get(Subclass);

  await Promise.allSettled([first.add(2, 'bad'), second.add(2, 'bad'), first.add(3, 'a'), second.add(3, 'b')]);

  expect(await textsIn(one)).toEqual(['one', 'a']);
  expect(await textsIn(two)).toEqual(['two', 'b']);
});

test('the decorators above and below it keep their effect', async () => {
  @Controller()
  class Routes {
    constructor(@Inject(Orm) private readonly orm: Orm) {}

    @Transactional()
    @Post('below/:word')
    @HttpCode(202)
    async below(@Param('word') word: string) {
      return [word, this.orm.db.inTransaction];
    }

    @Get('above')
    @Transactional()
    async above() {
      return [this.orm.db.inTransaction];
    }
  }
  const { http } = await startApp({ url: (await notesDatabase('only')).url }, { controllers: [Routes] });

  await http.post('/below/hello').expect(202, ['hello', true]);
  await http.get('/above').expect(200, [true]);
  expect(Routes.prototype.below.name).toBe('below');
});

test('a misuse is named', async () => {
  expect(() => Transactional({ readonly: true } as object)).toThrow(/Did you mean "readOnly"/);
  expect(() => Transactional()(Writer, 'add', { value: async () => 1 })).toThrow(/instance method/);
  await expect(new Writer(undefined!).add(2, 'x')).rejects.toThrow(/Writer\.add .* NestJS did not construct/);
});
