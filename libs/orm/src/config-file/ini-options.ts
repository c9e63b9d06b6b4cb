import { CONNECTION_KEYS } from '@tenon/db-adapter';
import { checkLimit, didYouMean, invalidConfig, LIMITS, quoted } from '@tenon/errors';
import { type IniEntry, type IniSection, parseIni } from './ini-syntax';
import { expand, type Variables } from './variables';

type Options = Record<string, unknown>;

const SECTIONS = ['database', 'servers', 'tenants', 'metadata', 'redis', 'profiler'];
/** In `[servers.eu]` and `[tenants.acme]` the second name is the user's own, and keeps its letter case. */
const COLLECTIONS = ['servers', 'tenants'];

/** The options that an INI file stands for. Values stay text: the options that take numbers and booleans read them. */
export function readIni(text: string, path: string, dotEnv: Variables): Options {
  const options: Options = {};
  const tenants = new Map<string, Options>();

  for (const section of parseIni(text, path)) {
    const names = namesOf(section);
    const [first, id] = names;
    const isTenant = first === 'tenants' && id !== undefined;
    if (isTenant && !tenants.has(id)) tenants.set(id, { id });
    const target = isTenant ? descend(tenants.get(id)!, names.slice(2), section) : descend(options, names, section);

    for (const entry of section.entries) {
      assign(
        target,
        keyOf(entry, names),
        expand(entry.value, dotEnv, () => entry.place),
        entry,
      );
    }
  }

  if (tenants.size === 0) return options;
  if ('tenants' in options) throw invalidConfig(`${path} has both [tenants] and [tenants.ID] sections. Keep one kind.`);
  return { ...options, tenants: [...tenants.values()] };
}

function namesOf({ names, place }: IniSection): string[] {
  checkLimit(`The nesting in ${place}`, names.length, LIMITS.nesting, 'Flatten it.');
  const spelt = names.map((name) => spell(name, [...SECTIONS, ...CONNECTION_KEYS]));
  const [first] = spelt;
  if (first === undefined) return [];
  const hint = SECTIONS.includes(first) || CONNECTION_KEYS.includes(first) ? '' : didYouMean(first, SECTIONS);
  if (hint) throw invalidConfig(`${place}: there is no section ${quoted(names[0]!)}.${hint}`);
  return spelt.map((name, level) => (level === 1 && COLLECTIONS.includes(first) ? names[1]! : name));
}

function keyOf({ key, place }: IniEntry, section: readonly string[]): string {
  if (section.includes('driverOptions')) return key;
  const spelt = spell(key, CONNECTION_KEYS);
  if (section.join('.') !== 'database' || CONNECTION_KEYS.includes(spelt)) return spelt;
  const hint =
    didYouMean(key, CONNECTION_KEYS) || ' The usual ones are adapter, host, port, username, password and dbname.';
  throw invalidConfig(`${place}: [database] has no key ${quoted(key)}.${hint}`);
}

/** `DbName` and `db_name` as the known `dbname`; any other name in camel case, for `createOrm` to judge. */
function spell(name: string, known: readonly string[]): string {
  const fold = (text: string): string => text.toLowerCase().replace(/[_-]/g, '');
  const words = /[a-z]/.test(name) ? name.charAt(0).toLowerCase() + name.slice(1) : name.toLowerCase();
  return (
    known.find((candidate) => fold(candidate) === fold(name)) ??
    words.replace(/[_-]+(.)/g, (_separator, letter: string) => letter.toUpperCase())
  );
}

function descend(from: Options, names: readonly string[], { place }: IniSection): Options {
  return names.reduce((parent, name) => {
    if (!Object.hasOwn(parent, name)) define(parent, name, {});
    const child = parent[name];
    if (typeof child === 'object' && !Array.isArray(child)) return child as Options;
    throw invalidConfig(`${place}: ${quoted(name)} is both a key and a section. Keep one.`);
  }, from);
}

function assign(target: Options, key: string, value: string, { listed, place }: IniEntry): void {
  if (!Object.hasOwn(target, key)) return define(target, key, listed ? [value] : value);
  const earlier = target[key];
  if (listed && Array.isArray(earlier)) earlier.push(value);
  else if (earlier !== value) throw invalidConfig(`${place}: ${quoted(key)} is given twice. Keep one.`);
}

/** Defines the property, since assigning to `__proto__` would set the prototype. */
function define(target: Options, key: string, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}
