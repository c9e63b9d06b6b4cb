import type { TypeOptions } from './field-types';
import { type Import, updateImports, PACKAGE, withoutImports } from './imports';
import type { ModelPlan } from './model-plan';
import { classSource, memberLines } from './model-source';
import { isUntouched, replaceRegion, type Region, regionSource } from './region';
import { tokensOf } from './source-text';

export interface FileOptions extends TypeOptions {
  /** The path that another model is imported from. */
  readonly pathOf: (model: ModelPlan) => string;
}

const FROM_PACKAGE = ['BelongsTo', 'Column', 'HasMany', 'HasOne', 'ManyToMany', 'Model', 'Related', 'Table'];
const CLASS = /^export (?:abstract )?class ([\p{ID_Continue}$]+)/gmu;
const MEMBER =
  /^(?:@\S+\(.*\) )?(?:(?:declare|public|protected|private|override|readonly|accessor|get|set|async) )*([\p{ID_Continue}$]+)[?!]?\s*[:=(;<]/u;
const SKELETON = /^(\/\*\*\S*\*\/ )?@ Table \( '.*' \) export class \S+ extends Model \{ \}$/;

export function newModelFile(model: ModelPlan, options: FileOptions): string {
  const lines = memberLines(model, options, () => true);
  const text = classSource(model, regionSource(lines, '  ', model.table.name));
  return updateImports(text, importsFor(text, model, options));
}

/** The file's new text; `undefined` if writing it would lose an edit of the user's. */
export function updatedModelFile(
  text: string,
  region: Region,
  model: ModelPlan,
  options: FileOptions,
): string | undefined {
  const own = ownMembers(region);
  const lines = memberLines(model, options, (name) => !own.has(name));
  const replaced = replaceRegion(text, region, lines, model.table.name);
  return replaced && updateImports(replaced, importsFor(lines.join('\n'), model, options), region.body);
}

/** The name that the class has now, which the user may have changed. */
export const classNameIn = ({ before }: Region): string | undefined => [...before.matchAll(CLASS)].at(-1)?.[1];

/** Whether the user has added nothing to the file. */
export function isAsGenerated(region: Region): boolean {
  return isUntouched(region) && SKELETON.test(tokensOf(withoutImports(region.before + region.after)).join(' '));
}

/** What the class declares outside its region. */
function ownMembers({ before, after, indent }: Region): Set<string> {
  const body = before.slice([...before.matchAll(CLASS)].at(-1)?.index) + after.split(/^\}/m)[0];
  const lines = body.split('\n').filter((line) => line.startsWith(indent));
  return new Set(lines.flatMap((line) => MEMBER.exec(line.slice(indent.length))?.[1] ?? []));
}

function importsFor(code: string, model: ModelPlan, { pathOf }: FileOptions): Import[] {
  const used = new Set(tokensOf(code));
  const others = new Set(model.relations.flatMap(({ target, key }) => [target, key.child]));
  return [
    ...FROM_PACKAGE.map((name) => ({ name, from: PACKAGE, isType: name === 'Related' })),
    ...[...others]
      .filter((other) => other !== model)
      .map((other) => ({ name: other.name, from: pathOf(other), isType: false }))
      .sort((a, b) => (a.from < b.from ? -1 : 1)),
  ].filter(({ name }) => used.has(name));
}
