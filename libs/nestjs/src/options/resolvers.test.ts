import type { IncomingMessage } from 'node:http';
import { expect, test } from 'vitest';
import { fromHeader, fromPath, fromSubdomain } from './resolvers';

const request = (parts: object) => ({ headers: {}, url: '/', ...parts }) as IncomingMessage;

test.each([
  ['example.com', 'acme.example.com', 'acme'],
  ['Example.com', 'ACME.example.COM.:8443', 'acme'],
  ['example.com', 'example.com', undefined],
  ['example.com', 'www.example.com', undefined],
  ['example.com', 'a.acme.example.com', undefined],
  ['example.com', 'acme.notexample.com', undefined],
  ['example.com', undefined, undefined],
  [undefined, 'acme.example.com', 'acme'],
  [undefined, 'acme.localhost:3000', 'acme'],
  [undefined, 'example.com', undefined],
  [undefined, '127.0.0.1:3000', undefined],
  [undefined, '[::ffff:127.0.0.1]:3000', undefined],
])('under %s, the host %s names the tenant %s', (domain, host, tenant) => {
  expect(fromSubdomain(domain)(request({ headers: { host } }))).toBe(tenant);
});

test.each([
  ['/shops/:tenant', '/shops/acme/orders?page=2', 'acme'],
  ['shops/:tenant/', '/shops/acme?page=2', 'acme'],
  ['/:version/:tenant', '/v2/caf%C3%A9', 'café'],
  ['/:tenant/orders', '/acme/products', undefined],
  ['/shops/:tenant', '/shops/', undefined],
  ['/shops/:tenant', '/shops/%E0', undefined],
  ['/shops/:tenant', '/other/acme', undefined],
  [undefined, '/acme/orders', 'acme'],
  [undefined, '/health', undefined],
])('with the pattern %s, the path %s names the tenant %s', (pattern, url, tenant) => {
  expect(fromPath(pattern, { except: ['health'] })(request({ url }))).toBe(tenant);
});

test('a resolver that could never match is refused when it is made', () => {
  expect(() => fromHeader('x tenant')).toThrow(/name of a header/);
  expect(() => fromSubdomain('https://example.com')).toThrow(/domain that all tenants share/);
  expect(() => fromPath('/shops/:id')).toThrow(/:tenant/);
  expect(() => fromPath('/:tenant', { exept: [] } as object)).toThrow(/Did you mean "except"/);
});
