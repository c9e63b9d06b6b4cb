import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { checkKeys, invalidConfig } from '@tenon/errors';

type TenantId = string | null | undefined;

/** Gives the id of the tenant that a request names, or nothing when it names none. */
export type TenantResolver = (request: IncomingMessage) => TenantId | Promise<TenantId>;

export interface ResolverOptions {
  /** Names that stand where a tenant's would and are not one, such as `www` or `health`. */
  except?: readonly string[];
}

const PLACEHOLDER = ':tenant';

/** Any client can send any header: a guard must still check that the user belongs to the tenant. */
export function fromHeader(name: string): TenantResolver {
  if (typeof name !== 'string' || !/^[\w!#$%&'*+.^`|~-]+$/.test(name)) {
    throw invalidConfig("fromHeader takes the name of a header, such as 'x-tenant'.");
  }
  const key = name.toLowerCase();
  return ({ headers }) => headers[key]?.toString();
}

/** `acme.example.com` is tenant `acme`. Without `domain`, it is the first of three or more labels, or `acme.localhost`. */
export function fromSubdomain(domain?: string, options: ResolverOptions = { except: ['www'] }): TenantResolver {
  if (domain !== undefined && (typeof domain !== 'string' || !/^[\w-]+(\.[\w-]+)*$/.test(domain))) {
    throw invalidConfig("fromSubdomain takes the domain that all tenants share, such as 'example.com', with no port.");
  }
  const unlessExcepted = readExceptions(options, 'fromSubdomain');
  return ({ headers }) => {
    const authority = (headers.host ?? headers[':authority'] ?? '').toString();
    const host = authority.toLowerCase().replace(/\.?(:\d*)?$/, '');
    if (isIP(host) || host.startsWith('[')) return undefined;
    const [label, ...others] = host.split('.');
    const parent = others.join('.');
    const matches = domain ? parent === domain.toLowerCase() : others.length >= 2 || parent === 'localhost';
    return matches ? unlessExcepted(label) : undefined;
  };
}

/** `pattern` is how the whole path starts, any global prefix included: `/api/tenants/:tenant`. */
export function fromPath(pattern = `/${PLACEHOLDER}`, options: ResolverOptions = {}): TenantResolver {
  const expected = typeof pattern === 'string' ? pattern.split('/').filter(Boolean) : [];
  const position = expected.indexOf(PLACEHOLDER);
  if (position < 0) throw invalidConfig(`fromPath takes a path with ${PLACEHOLDER} in it, such as '/shops/:tenant'.`);
  const unlessExcepted = readExceptions(options, 'fromPath');
  return (request: IncomingMessage & { originalUrl?: string }) => {
    const [path = ''] = (request.originalUrl ?? request.url ?? '').split(/[?#]/, 1);
    const [root, ...segments] = path.split('/');
    const matches = root === '' && expected.every((part, at) => part.startsWith(':') || part === segments[at]);
    return matches ? unlessExcepted(decoded(segments[position] ?? '')) : undefined;
  };
}

function readExceptions(options: ResolverOptions, owner: string): (name: string | undefined) => string | undefined {
  checkKeys(options, ['except'], owner, 'INVALID_CONFIG');
  const { except = [] } = options;
  if (!Array.isArray(except)) throw invalidConfig(`The except option of ${owner} is a list of names.`);
  return (name) => (name && !except.includes(name) ? name : undefined);
}

function decoded(segment: string): string | undefined {
  try {
    return decodeURIComponent(segment);
  } catch {
    return undefined;
  }
}
