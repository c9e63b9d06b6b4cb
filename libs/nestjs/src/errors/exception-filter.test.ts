import { inspect } from 'node:util';
import { Body, Controller, Get, Inject, Param, Post, Query } from '@nestjs/common';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import { TenonError } from '@tenon/errors';
import { Orm } from '@tenon/orm';
import type { Repository } from '@tenon/repository';
import { ENGINES, hasEngine } from '@tenon/testing';
import { firstValueFrom, type Observable } from 'rxjs';
import { expect, test } from 'vitest';
import { InjectRepository } from '..';
import { Note, PLATFORMS, startApp, textsIn, twoTenants } from '../test-support/notes';
import { TenonExceptionFilter } from './exception-filter';

@Controller()
class Notes {
  constructor(
    @InjectRepository(Note) private readonly notes: Repository<Note>,
    @Inject(Orm) private readonly orm: Orm,
  ) {}

  @Get('notes')
  list(@Query() where: object) {
    return this.notes.find({ where: { ...where } });
  }

  @Get('notes/:id')
  get(@Param('id') id: string) {
    return this.notes.get(id);
  }

  @Post('notes')
  async add(@Body() body: Note) {
    await this.notes.save(this.notes.create(body));
  }

  @Get('broken')
  broken() {
    return this.orm.db.fetchAll('SELECT hidden_column FROM note WHERE text = ?', ['a bound secret']);
  }
}

for (const [engine, platform] of ENGINES.map((engine, at) => [engine, PLATFORMS[at % 2]] as const)) {
  test.skipIf(!hasEngine(engine))(`errors get their status, and show no SQL [${engine}, ${platform}]`, async () => {
    const { acme, bolt, options } = await twoTenants(engine);
    const { http, logged } = await startApp(options, { platform, controllers: [Notes] });
    const get = (path: string, tenant = 'acme') => http.get(path).set('x-tenant', tenant);
    const add = (note: object) => http.post('/notes').set('x-tenant', 'acme').send(note);
    await bolt.drop();

    const answers = [
      await get('/notes?txet=a'),
      await get('/notes/7'),
      await add({ id: 2, text: 'acme' }),
      await add({ id: 2, text: 'x'.repeat(21) }),
      await get('/broken'),
      await get('/notes/1', 'bolt'),
    ];

    expect(answers.map(({ status, body }) => [status, body.code])).toEqual([
      [400, 'INVALID_QUERY'],
      [404, 'NOT_FOUND'],
      [409, 'UNIQUE_VIOLATION'],
      [422, 'VALIDATION_FAILED'],
      [500, undefined],
      // MySQL's databases share connections, so there a lost one is a fault of the statement.
      engine === 'mysql' ? [expect.any(Number), answers[5]!.body.code] : [503, 'CONNECTION_FAILED'],
    ]);
    expect(answers[3]!.body.issues).toMatchObject([{ field: 'text' }]);
    expect(answers.map(({ text }) => text).join()).not.toMatch(/SELECT|INSERT|hidden_column|tenon.test|127\.0/i);
    expect(inspect(logged)).toMatch(/Did you mean "text"[^]*hidden_column/);
    expect(inspect(logged, { depth: 9 })).not.toContain('a bound secret');
    expect(await textsIn(acme)).toEqual(['acme']);
  });
}

test('the filter can be turned off', async () => {
  const { options } = await twoTenants();
  const { http } = await startApp({ ...options, exceptionFilter: false }, { controllers: [Notes] });

  await http.get('/notes/7').set('x-tenant', 'acme').expect(500);
  await http.get('/notes/1').set('x-tenant', 'acme').expect(200);
});

test('outside HTTP, the same answer is given as an error', async () => {
  const handle = (type: string) => {
    const host = new ExecutionContextHost([]);
    host.setType(type);
    return new TenonExceptionFilter(undefined!).catch(new TenonError('NOT_FOUND', 'Inner words'), host);
  };

  await expect(firstValueFrom(handle('rpc') as Observable<never>)).rejects.toMatchObject({ code: 'NOT_FOUND' });
  expect(() => handle('graphql')).toThrow('There is no such record.');
});
