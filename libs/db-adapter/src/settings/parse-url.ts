import { readFileSync } from 'node:fs';
import type { ConnectionOptions as TlsOptions } from 'node:tls';
import { invalidConfig, messageOf, quoted } from '@tenon/errors';

const SCHEME = /^([a-z][\w+-]*):/i;
// The user's part runs to the last `@`, so that a password works whether or not it was percent-encoded.
const SERVER = /^\/\/(?:([^:]*?)(?::(.*))?@)?(\[[^\]@]*\]|[^:/?@]*)(?::([^/?@]*))?(?:\/([^?@]*))?(?:\?([^@]*))?$/s;
// Unless the URL is well formed as it stands, and its last `@` is in an option's value.
const WITH_OPTIONS = /^(\/\/(?:[^/?]*@)?(?:\[[^\]]*\]|[^:/?@]*)(?::\d+)?(?:\/[^?@]*)?)\?([\w-]+=.*)$/s;
const FILE = /^(?:\/\/)?(.*?)(?:\?(\w+=.*))?$/s;
const TLS_FILES = { sslrootcert: 'ca', sslcert: 'cert', sslkey: 'key' } as const;
const FOR_THE_DRIVER = ['application_name', 'options', 'statement_timeout', 'lock_timeout', 'query_timeout'];

/** The options that a URL stands for. No message here may show the URL, which can hold a password. */
export function parseUrl(url: string): Record<string, unknown> {
  const [prefix, adapter] = SCHEME.exec(url) ?? [];
  if (!prefix || !adapter) {
    throw invalidConfig(
      'A database URL starts with postgres://, mysql://, mariadb:// or sqlite:, and this one does not.',
    );
  }
  const rest = url.slice(prefix.length);
  if (/^sqlite3?$/i.test(adapter)) {
    const [, dbname, query] = FILE.exec(rest)!;
    return { adapter, dbname, ...parseQuery(query) };
  }

  const [, address = rest, query] = WITH_OPTIONS.exec(rest) ?? [];
  const match = SERVER.exec(address);
  if (!match) throw invalidConfig('The database URL is not of the form ENGINE://USER:PASSWORD@HOST:PORT/DATABASE.');
  const [username, password, host, port, dbname] = match.slice(1, 6).map((part) => (part ? decode(part) : undefined));
  return {
    adapter,
    username,
    password,
    host: host?.replace(/^\[|\]$/g, ''),
    port,
    dbname,
    ...parseQuery(query ?? match[6]),
  };
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function parseQuery(query: string | undefined): Record<string, unknown> {
  const options: Record<string, unknown> = {};
  const driverOptions: Record<string, string> = {};
  const files: TlsOptions = {};
  let mode: string | undefined;
  for (const [key, value] of new URLSearchParams(query)) {
    if (/^ssl-?mode$/i.test(key)) mode = value;
    else if (Object.hasOwn(TLS_FILES, key)) files[TLS_FILES[key as keyof typeof TLS_FILES]] = readTlsFile(key, value);
    else if (FOR_THE_DRIVER.includes(key)) options.driverOptions = Object.assign(driverOptions, { [key]: value });
    else if (key === 'connect_timeout') options.connectTimeout = Number(value) * 1000;
    else if (key === 'pgbouncer') options.preparedStatements = value !== 'true';
    else options[key] = value;
  }
  if (mode !== undefined || Object.keys(files).length > 0) options.ssl = tlsFor(mode ?? 'verify-full', files);
  return options;
}

function readTlsFile(key: string, path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (cause) {
    throw invalidConfig(`The file that ${key} names cannot be read: ${messageOf(cause)}`, { cause });
  }
}

/** The modes mean what they do to the engines' own clients, except that nothing falls back to plain text. */
function tlsFor(mode: string, files: TlsOptions): false | TlsOptions {
  switch (mode.toLowerCase().replace('_', '-')) {
    case 'disable':
    case 'disabled':
      return false;
    case 'no-verify':
      return { ...files, rejectUnauthorized: false };
    case 'require':
    case 'required':
      return files.ca ? tlsFor('verify-ca', files) : tlsFor('no-verify', files);
    case 'verify-ca':
      return { ...files, checkServerIdentity: () => undefined };
    case 'verify-full':
    case 'verify-identity':
      return files;
    default:
      throw invalidConfig(`The sslmode ${quoted(mode)} is not one of disable, require, verify-ca and verify-full.`);
  }
}
