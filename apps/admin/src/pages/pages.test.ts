import { type CanActivate, type ExecutionContext, Inject, Injectable, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { fromHeader, TenonModule } from '@tenon/nestjs';
import supertest from 'supertest';
import { expect, onTestFinished, test } from 'vitest';
import { TenonAdminModule } from '../admin-module';
import { adminFor, folderWith, ormFor, sqliteFleet } from '../test-support/admin';

const pages = () =>
  folderWith({ 'index.html': '<html><head><title>Tenon</title></head></html>', 'assets/app-1a2b.js': 'start()' });

test('any page gives the UI under a strict policy, with no token', async () => {
  const { http } = await adminFor(await ormFor({ url: 'sqlite::memory:' }), { pagesFolder: pages() });

  for (const path of ['/', '/index.html', '/tenants/a%2Fb.db?tab="><b>', '/schemas/1/diff/2/']) {
    const { text, headers } = await http
      .get(path)
      .expect(200)
      .expect('Content-Type', /text\/html/);
    expect(text).toBe('<html><head><base href="/"><title>Tenon</title></head></html>');
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(headers['content-security-policy']).not.toContain('unsafe');
  }
  await http
    .get('/assets/app-1a2b.js')
    .expect(200, 'start()')
    .expect('Cache-Control', /immutable/);
  await http.get('/assets/gone.js').expect(404);
  await http.get('/assets/..%2Findex.html').expect(404);
});

test('without built pages it says how to get them', async () => {
  const { http } = await adminFor(await ormFor({ url: 'sqlite::memory:' }), { pagesFolder: folderWith() });

  expect((await http.get('/').expect(503)).body.message).toContain('npm run build');
});

@Module({ providers: [{ provide: 'STAFF', useValue: 'role=staff' }], exports: ['STAFF'] })
class StaffModule {}

@Injectable()
class StaffGuard implements CanActivate {
  constructor(@Inject('STAFF') private readonly cookie: string) {}

  canActivate(context: ExecutionContext) {
    return context.switchToHttp().getRequest().headers.cookie === this.cookie;
  }
}

test.each([
  ['Express', () => new ExpressAdapter()],
  ['Fastify', () => new FastifyAdapter({ routerOptions: { ignoreTrailingSlash: true } })],
])("mounted in an application on %s, it stands behind that one's guard", async (_name, adapter) => {
  const { options, orm } = await sqliteFleet(['acme']);
  @Module({
    imports: [
      TenonModule.forRoot({ ...options, profiler: { sampleRate: 1 }, resolveTenant: fromHeader('x-tenant') }),
      TenonAdminModule.register({
        path: 'internal/tenon',
        guard: StaffGuard,
        imports: [StaffModule],
        pagesFolder: pages(),
      }),
    ],
  })
  class AppModule {}
  const app = await NestFactory.create(AppModule, adapter(), { logger: false, abortOnError: false });
  onTestFinished(() => app.close());
  await app.setGlobalPrefix('v1').listen(0, '127.0.0.1');
  const root = `${await app.getUrl()}/v1/internal/tenon`;
  const staff = supertest.agent(root).set('cookie', 'role=staff');

  expect((await supertest(root).get('/api/tenants').expect(403)).body.code).toBe('FORBIDDEN');
  expect((await staff.get('/api/tenants').expect(200)).body.total).toBe(1);
  for (const page of ['', '/', '/tenants/acme'])
    expect((await staff.get(page)).text, page).toContain('<base href="/v1/internal/tenon/">');

  // What another site's form could send along with the cookie.
  await staff.post('/api/tenants/acme/suspend').type('text').send('{}').expect(415);
  await staff.post('/api/tenants/acme/suspend').expect(415);
  expect((await orm.tenants.get('acme')).status).toBe('active');
  await staff.post('/api/tenants/acme/suspend').send({}).expect(200);
  expect((await orm.tenants.get('acme')).status).toBe('suspended');
  expect((await staff.get('/api/profiles').expect(200)).body.items).toEqual([]);
});
