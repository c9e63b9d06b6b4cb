import { AsyncResource } from 'node:async_hooks';
import { Agent } from 'node:http';
import {
  Body,
  type CanActivate,
  Controller,
  type ExecutionContext,
  Get,
  Inject,
  Injectable,
  type MiddlewareConsumer,
  Module,
  Post,
  UseGuards,
} from '@nestjs/common';
import { Orm } from '@tenon/orm';
import type { Repository } from '@tenon/repository';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { InjectRepository, Tenancy } from '..';
import { fromPath } from '../index';
import { Note, notesDatabase, PLATFORMS, startApp, textsIn, twoTenants } from '../test-support/notes';
import { WorkRunner } from './work-runner';

@Injectable()
class SignedIn implements CanActivate {
  constructor(@Inject(Tenancy) private readonly tenancy: Tenancy) {}

  async canActivate(context: ExecutionContext) {
    const request = context.switchToHttp().getRequest();
    await this.tenancy.setTenant(request, request.headers['x-user-of']);
    return true;
  }
}

@Controller()
class Notes {
  readonly seen: Note[] = [];

  constructor(
    @InjectRepository(Note) private readonly notes: Repository<Note>,
    @Inject(Orm) private readonly orm: Orm,
  ) {}

  @Get(['', 'note', 'shops/:tenant/note'])
  async read() {
    this.seen.push(await this.notes.get(1), await this.notes.get(1));
    return { text: (await this.notes.get(1)).text };
  }

  @Get('mine')
  @UseGuards(SignedIn)
  mine() {
    return this.read();
  }

  @Post('note')
  async add(@Body() { id, text }: Note) {
    await this.notes.save(this.notes.create({ id, text }));
  }

  @Get('health')
  health() {
    return { tenant: this.orm.currentTenant ?? null };
  }
}

function withMiddleware(middleware: (request: unknown, response: unknown, next: () => void) => void) {
  @Module({})
  class Middleware {
    configure(consumer: MiddlewareConsumer) {
      consumer.apply(middleware).forRoutes('note');
    }
  }
  return Middleware;
}

describe.each(PLATFORMS)('on %s', (platform) => {
  const parts = { platform, controllers: [Notes] };

  test('requests at once each write to their own tenant, after their bodies are parsed', async () => {
    const { acme, bolt, options } = await twoTenants();
    const { http } = await startApp(options, parts);
    const ids = [2, 3, 4, 5, 6, 7];
    const add = (tenant: string, id: number) =>
      http
        .post('/note')
        .set('x-tenant', tenant)
        .send({ id, text: `${tenant} ${id}`, padding: 'x'.repeat(90_000) })
        .expect(201);

    await Promise.all(ids.flatMap((id) => [add('acme', id), add('bolt', id)]));

    expect(await textsIn(acme)).toEqual(['acme', ...ids.map((id) => `acme ${id}`)]);
    expect(await textsIn(bolt)).toEqual(['bolt', ...ids.map((id) => `bolt ${id}`)]);
  });

  test('a request inherits nothing from the one before it on the same connection', async () => {
    const { options } = await twoTenants();
    const { app, http } = await startApp(options, parts);
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    onTestFinished(() => agent.destroy());
    let connections = 0;
    app.getHttpServer().on('connection', () => connections++);

    await http.post('/note').agent(agent).set('x-tenant', 'acme').send({ id: 2, text: 'new' }).expect(201);
    await http.post('/note').agent(agent).send({ id: 3, text: 'nobody' }).expect(400);
    await http.get('/note').agent(agent).set('x-tenant', 'bolt').expect(200, { text: 'bolt' });
    await http.get('/health').agent(agent).expect(200, { tenant: null });

    expect(connections).toBe(1);
  });

  test('a route needs a tenant only if it touches data, and one that is named must be known and active', async () => {
    const { options } = await twoTenants();
    const tenants = [...options.tenants, { ...options.tenants[0]!, id: 'idle', status: 'suspended' }];
    const { http } = await startApp({ ...options, tenants }, parts);

    await http.get('/health').expect(200, { tenant: null });
    expect((await http.get('/note').expect(400)).body).toMatchObject({ code: 'NO_TENANT' });
    expect((await http.get('/note').set('x-tenant', 'ACME').expect(404)).body.code).toBe('UNKNOWN_TENANT');
    expect((await http.get('/health').set('x-tenant', 'idle').expect(403)).body.code).toBe('TENANT_SUSPENDED');
  });

  test('a global prefix, its root and the routes left out of it all have their scope', async () => {
    const { options } = await twoTenants();
    const { http } = await startApp(options, {
      ...parts,
      prepare: (app) => app.setGlobalPrefix('api', { exclude: ['health'] }),
    });

    await http.get('/api').set('x-tenant', 'acme').expect(200, { text: 'acme' });
    await http.get('/api/note').set('x-tenant', 'bolt').expect(200, { text: 'bolt' });
    await http.get('/health').set('x-tenant', 'bolt').expect(200, { tenant: 'bolt' });
  });

  test('the path can name the tenant', async () => {
    const { options } = await twoTenants();
    const { http } = await startApp(
      { ...options, resolveTenant: fromPath('/api/shops/:tenant') },
      { ...parts, prepare: (app) => app.setGlobalPrefix('api') },
    );

    await http.get('/api/shops/bolt/note?page=2').expect(200, { text: 'bolt' });
    await http.get('/api/health').expect(200, { tenant: null });
  });

  test('a resolver may be async, and what it throws fails only its request', async () => {
    const { options } = await twoTenants();
    const resolveTenant = async ({ headers }) => JSON.parse(headers.cookie).tenant;
    const { http } = await startApp({ ...options, resolveTenant }, parts);

    await http.get('/note').set('cookie', 'null').expect(500);
    await http.get('/note').set('cookie', '{"tenant":"bolt"}').expect(200, { text: 'bolt' });
  });

  test('a guard sets the tenant, and cannot change one that is set', async () => {
    const { options } = await twoTenants();
    const { http } = await startApp(options, parts);
    const mine = (tenant: string) => http.get('/mine').set('x-user-of', tenant);

    await mine('bolt').expect(200, { text: 'bolt' });
    await mine('bolt').set('x-tenant', 'bolt').expect(200, { text: 'bolt' });
    await mine('nobody').expect(404);
    await http.get('/mine').set('x-tenant', 'acme').expect(400);
    const refused = await mine('bolt').set('x-tenant', 'acme').expect(403);
    expect(refused.text).not.toMatch(/acme|bolt/);
  });

  test("a handler keeps its tenant when a middleware goes on from another request's callback", async () => {
    const { options } = await twoTenants();
    let pool: AsyncResource | undefined;
    const pooled = withMiddleware((_request, _response, next) =>
      (pool ??= new AsyncResource('pool')).runInAsyncScope(next),
    );
    const { http } = await startApp(options, { ...parts, imports: [pooled] });

    await http.get('/note').set('x-tenant', 'acme').expect(200, { text: 'acme' });
    await http.get('/note').set('x-tenant', 'bolt').expect(200, { text: 'bolt' });
    await http.get('/note').expect(400);
  });

  test('a middleware runs inside the scope, and may open one of its own', async () => {
    const { options } = await twoTenants();
    const seen: unknown[] = [];
    const switching = withMiddleware((_request, _response, next) => {
      seen.push(app.get(Orm).currentTenant);
      void app.get(Orm).withTenant('bolt', next);
    });
    const { app, http } = await startApp(options, { ...parts, imports: [switching] });

    await http.get('/note').set('x-tenant', 'acme').expect(200, { text: 'bolt' });
    expect(seen).toEqual(['acme']);
  });

  test('with one database, each request has an identity map of its own', async () => {
    const { url } = await notesDatabase('only');
    const { app, http } = await startApp({ url }, parts);

    await http.get('/note').expect(200, { text: 'only' });
    await http.get('/note').expect(200, { text: 'only' });

    const [first, again, later] = app.get(Notes).seen;
    expect(again).toBe(first);
    expect(later).not.toBe(first);
  });

  test('a request that has ended knows its route, status and tenant', async () => {
    const { options } = await twoTenants();
    const { app, http } = await startApp(options, parts);
    const run = vi.spyOn(app.get(WorkRunner), 'run');

    await http.get('/shops/x/note').set('x-tenant', 'acme');
    await run.mock.results[0]!.value;

    const [{ name, status, entry }] = run.mock.calls[0]!;
    expect([name, status, entry.scope?.tenant.id]).toEqual(['GET /shops/:tenant/note', 200, 'acme']);
    expect(entry.ended).toBe(true);
  });
});
