import { listed, literal, tokensOf } from './source-text';

export const PACKAGE = 'tenon-orm';

const NAMED_IMPORT = /^import\s+(type\s+)?\{([^}]*)\}\s*from\s*(['"])(.+?)\3;?[ \t]*\n?/gm;
/** Comments at the top, such as a licence, unless the last is the documentation of what follows. */
const HEADER = /^(?:(?:\s*(?:\/\/.*(?=\n)|\/\*(?:[^*]|\*(?!\/))*\*\/))+\n\n)?/;

export interface Import {
  readonly name: string;
  readonly from: string;
  readonly isType?: boolean;
}

export const withoutImports = (text: string): string => text.replace(NAMED_IMPORT, '');

const localName = (specifier: string): string => specifier.split(/\s+/).at(-1)!;
const specifiersIn = (list: string): string[] =>
  list
    .replace(/\/\*[^]*?\*\/|\/\/.*/g, '')
    .split(',')
    .flatMap((each) => each.trim() || []);

/** An import with a comment in its list is never rewritten, because that would lose the comment. */
const hasComment = (list: string): boolean => list.includes('/');

function statement(specifiers: readonly string[], from: string, keyword = ''): string {
  return `${listed(`import ${keyword}{`, specifiers, `} from ${literal(from)};`).join('\n')}\n`;
}

/**
 * Imports are shared with the user, whose editor adds to them and sorts them. So this only adds what is `needed` and
 * missing, and takes out the names that `oldCode` used and nothing uses now.
 */
export function updateImports(text: string, needed: readonly Import[], oldCode = ''): string {
  const [used, wereUsed] = [new Set(tokensOf(withoutImports(text))), new Set(tokensOf(oldCode))];
  // A name in a template string is a use too.
  const isNowUnused = (name: string): boolean => wereUsed.has(name) && !used.has(name) && !text.includes(`\${${name}`);
  const missing = new Map(needed.map((each) => [each.name, each]));
  const take = (from: string): string[] =>
    [...missing.values()]
      .filter((each) => each.from === from && missing.delete(each.name))
      .map(({ name, isType }) => (isType ? `type ${name}` : name));

  const pruned = text.replace(NAMED_IMPORT, (whole, keyword: string | undefined, list: string, _, from: string) => {
    const given = specifiersIn(list);
    const kept = given.filter((specifier) => {
      const name = localName(specifier);
      const needsValueImport =
        (keyword !== undefined || /^type\s/.test(specifier)) && missing.get(name)?.isType === false;
      if (!needsValueImport) missing.delete(name);
      return !needsValueImport && !isNowUnused(name);
    });
    if (kept.length === given.length || hasComment(list)) return whole;
    return kept.length === 0 ? '' : statement(kept, from, keyword);
  });

  let end: number | undefined;
  const joined = pruned.replace(NAMED_IMPORT, (whole, keyword: string | undefined, list: string, _, from: string) => {
    const added = keyword || hasComment(list) ? [] : take(from);
    return added.length === 0 ? whole : statement([...specifiersIn(list), ...added].sort(byLocalName), from);
  });
  for (const match of joined.matchAll(NAMED_IMPORT)) end = match.index + match[0].length;
  const sources = new Set([...missing.values()].map(({ from }) => from));
  const added = [...sources].map((from) => statement(take(from), from)).join('');
  const at = end ?? HEADER.exec(joined)![0].length;
  return joined.slice(0, at) + added + (added && end === undefined ? '\n' : '') + joined.slice(at);
}

const byLocalName = (a: string, b: string): number => localName(a).localeCompare(localName(b), 'en');
