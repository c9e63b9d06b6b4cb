import { expect, test, vi } from 'vitest';
import { ROUTES } from '../api/routes';
import { startAdmin } from '../start-admin';
import { adminFor, ormFor, READ_ONLY_TOKEN, sqliteFleet, TOKEN } from '../test-support/admin';

const GUARDED = Object.keys(ROUTES).filter((route) => route !== 'GET /healthz');
const lone = () => ormFor({ url: 'sqlite::memory:' });

test('only /healthz answers without a token, and the admin listens on loopback', async () => {
  const admin = await adminFor(await lone());

  expect(admin.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  await admin.http.get('/healthz').expect(200, { status: 'ok' });
  for (const route of GUARDED)
    expect(await admin.refusal(route, {}, null), route).toMatchObject({ status: 401, code: 'UNAUTHORIZED' });
  await admin.http.get('/api/tenants').query({ token: TOKEN }).expect(401).expect('WWW-Authenticate', 'Bearer');
  for (const wrong of [TOKEN.slice(0, -1), `${TOKEN}x`, TOKEN.toUpperCase()])
    expect(await admin.refusal('GET /api/tenants', {}, wrong)).toMatchObject({ status: 401, code: 'UNAUTHORIZED' });
  expect((await admin.ask('GET /api/session')).access).toBe('full');
});

test('the read-only token sees everything and changes nothing', async () => {
  const { orm } = await sqliteFleet(['acme']);
  const admin = await adminFor(orm);

  for (const route of GUARDED) {
    const { status, code } = await admin.refusal(route, { params: ['acme'] }, READ_ONLY_TOKEN);
    if (route.startsWith('POST')) expect({ status, code }, route).toEqual({ status: 403, code: 'READ_ONLY' });
    else expect([200, 404], route).toContain(status);
  }
  expect((await admin.send('GET /api/session', {}, READ_ONLY_TOKEN)).body.access).toBe('read-only');
  expect((await orm.tenants.get('acme')).status).toBe('active');
});

test('readOnly holds for the full token too', async () => {
  const admin = await adminFor(await lone(), { readOnly: true });

  expect(await admin.refusal('POST /api/jobs', { body: { name: 'warm-all' } })).toMatchObject({ code: 'READ_ONLY' });
});

test('after ten wrong tokens, none is looked at for a minute', async () => {
  const admin = await adminFor(await lone());
  for (let guess = 0; guess < 10; guess++) await admin.send('GET /api/session', {}, `wrong-${guess}`).expect(401);

  const { body, headers } = await admin.send('GET /api/session').expect(429);
  expect(body.code).toBe('TOO_MANY_ATTEMPTS');
  expect(Number(headers['retry-after'])).toBeGreaterThan(0);
  await admin.http.get('/healthz').expect(200);

  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000);
  await admin
    .send('GET /api/session')
    .expect(200)
    .then(() => clock.mockRestore());
});

test('a tab that repeats an old token is slowed, and locks nobody out', async () => {
  const admin = await adminFor(await lone());
  for (let poll = 0; poll < 10; poll++) await admin.send('GET /api/session', {}, 'old').expect(401);

  await admin.send('GET /api/session', {}, 'old').expect(429);
  await admin.send('GET /api/session').expect(200);
});

test.each([
  [{}, /either a guard or a token/],
  [{ token: '' }, /"token" of the admin must be text/],
  [{ token: 'two words' }, /no space/],
  [{ token: 'same', readOnlyToken: 'same' }, /Give it another/],
  [{ tokn: 'x' }, /Did you mean "token"/],
])('it does not start with %j', async (options, message) => {
  await expect(startAdmin(await lone(), options)).rejects.toMatchObject({
    code: 'INVALID_CONFIG',
    message: expect.stringMatching(message),
  });
});

test('a port that is taken is named, with the way out', async () => {
  const orm = await lone();
  const port = Number(new URL((await adminFor(orm)).url).port);

  await expect(startAdmin(orm, { token: TOKEN, port })).rejects.toThrow(
    `Port ${port} is in use. Choose another with --port.`,
  );
});
