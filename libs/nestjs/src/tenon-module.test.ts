import { once } from 'node:events';
import { get } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import { Controller, Get, Inject, Injectable, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Orm } from '@tenon/orm';
import { defineModel, Repository } from '@tenon/repository';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { getRepositoryToken, InjectRepository, Tenancy, TenonModule, Transactional } from '.';
import { fromHeader } from './index';
import { WorkRunner } from './scope/work-runner';
import { gate, Note, notesDatabase, PLATFORMS, startApp, textsIn, twoTenants } from './test-support/notes';

@Injectable()
class NoteRepository extends Repository<Note> {
  constructor(@InjectRepository(Note) base: Repository<Note>) {
    super(base);
  }

  async firstText() {
    return (await this.get(1)).text;
  }
}

test('options can come from another provider, in an application with no HTTP server', async () => {
  const { url } = await notesDatabase('only');
  @Module({ providers: [{ provide: 'URL', useValue: url }], exports: ['URL'] })
  class Config {}
  @Module({
    imports: [
      TenonModule.forRootAsync({ imports: [Config], inject: ['URL'], useFactory: async (url: string) => ({ url }) }),
      TenonModule.forFeature([NoteRepository]),
    ],
  })
  class Script {}

  const app = await NestFactory.createApplicationContext(Script, { logger: false, abortOnError: false });
  onTestFinished(() => app.close());

  expect(await app.get(NoteRepository).firstText()).toBe('only');
});

test('one custom repository serves every tenant', async () => {
  const { options } = await twoTenants();
  const { app } = await startApp(options, { imports: [TenonModule.forFeature([NoteRepository])] });
  const read = (tenant: string) => app.get(Orm).withTenant(tenant, () => app.get(NoteRepository).firstText());

  expect(await Promise.all([read('acme'), read('bolt')])).toEqual(['acme', 'bolt']);
});

test('two models of one name keep their own repositories', async () => {
  const Namesake = class Note {};
  defineModel(Namesake, {});
  const { url } = await notesDatabase('only');
  const { app } = await startApp({ url }, { imports: [TenonModule.forFeature([Namesake])] });

  expect(await app.get(getRepositoryToken(Namesake)).get(1)).toBeInstanceOf(Namesake);
  expect(await app.get(getRepositoryToken(Note)).get(1)).toBeInstanceOf(Note);
});

test('faulty options stop the application with their cause', async () => {
  const start = (options: object) => startApp({ url: 'sqlite::memory:', ...options });

  await expect(start({ resolveTenants: fromHeader('x') })).rejects.toThrow(/Did you mean "resolveTenant"/);
  await expect(start({ maxConections: 2 })).rejects.toThrow(/Did you mean "maxConnections"/);
  await expect(start({ resolveTenant: 'x-tenant' })).rejects.toThrow(/is a function/);
  await expect(start({ resolveTenant: fromHeader('x') })).rejects.toThrow(/no tenants/);
  await expect(start({ shutdownTimeout: -1 })).rejects.toThrow(/milliseconds/);
  expect(() => TenonModule.forFeature([undefined!])).toThrow(/import each other/);
  expect(() => TenonModule.forRootAsync({} as never)).toThrow(/needs useFactory/);
});

@Controller()
class Slow {
  readonly started = gate();
  readonly mayEnd = gate();

  constructor(@Inject(Orm) private readonly orm: Orm) {}

  @Get('slow')
  @Transactional()
  async write() {
    await this.orm.db.insert('note', { id: 2, text: 'before' });
    this.started.open();
    await this.mayEnd.opened;
    await this.orm.db.insert('note', { id: 3, text: 'after' });
  }
}

describe.each(PLATFORMS)('shutting down on %s', (platform) => {
  async function startSlow(options: object = {}) {
    const database = await notesDatabase('only');
    const started = await startApp({ url: database.url, ...options }, { platform, controllers: [Slow] });
    const drain = vi.spyOn(started.app.get(WorkRunner), 'drain');
    const draining = () => vi.waitFor(() => expect(drain).toHaveBeenCalled(), 30_000);
    return { ...started, database, draining, slow: started.app.get(Slow) };
  }

  test('answers the request in flight, and then closes the ORM', async () => {
    const { app, http, slow, database } = await startSlow();
    const answer = http.get('/slow').then(({ status }) => status);
    await slow.started.opened;

    const closed = app.close();
    while (app.getHttpServer().listening) await setImmediate();
    slow.mayEnd.open();
    await closed;

    expect(await answer).toBe(200);
    expect(await textsIn(database)).toEqual(['only', 'before', 'after']);
    await expect(app.get(Orm).db.fetchColumn('SELECT 1')).rejects.toThrow(/closed/);
  });

  test('waits for a handler whose client has gone', async () => {
    const { app, url, slow, database, draining } = await startSlow();
    const request = get(`${url}/slow`);
    await slow.started.opened;
    await once(request.destroy(), 'error');

    const closed = app.close();
    await draining();
    slow.mayEnd.open();
    await closed;

    expect(await textsIn(database)).toEqual(['only', 'before', 'after']);
  });

  test('rolls back a job that outlasts shutdownTimeout, and says so', async () => {
    const { app, slow, database, logged } = await startSlow({ shutdownTimeout: 10 });
    const job = app.get(Tenancy).runJob({ name: 'endless' }, () => slow.write());
    await slow.started.opened;

    await app.close();
    slow.mayEnd.open();

    await expect(job).rejects.toMatchObject({ name: 'TenonError' });
    expect(await textsIn(database)).toEqual(['only']);
    expect(logged.join()).toMatch(/Still running.*endless/);
  });
});
