import ts from 'typescript';
import type { SourceFiles } from './source-files';

const ENGINE = /postgres|mysql|mariadb|sqlite/i;
/** A field of the public `Lexicon`. It names a style of comment, which any dialect may have. */
const NOT_AN_ENGINE = 'mysqlComments';
const ENGINE_FOLDER = /^libs\/(dialect|db-adapter)\/src\/(postgres|mysql|sqlite)\//;
/** These only pass on what other files export. */
const ENTRY_POINT = /^libs\/([^/]+\/src\/index|public-api\/src\/[^/]+)\.ts$/;

/** The other files that may name an engine, and why. */
const EXCEPTIONS: Readonly<Record<string, string>> = {
  'libs/db-adapter/src/settings/adapters.ts': 'It registers the adapters.',
  'libs/dialect/src/engines.ts': 'It registers the dialects.',
  'libs/dialect/src/schema/schema-model.ts': 'It declares the Engine type.',
};

/**
 * Describes each file of a library that names an engine outside the engine's own folders, and each exception that is
 * no longer needed. Comments and the sentences of messages may name one.
 */
export function misplacedEngineNames(files: SourceFiles, exceptions = EXCEPTIONS): string[] {
  const naming = new Map(
    [...files]
      .filter(([file]) => file.startsWith('libs/') && !ENGINE_FOLDER.test(file) && !ENTRY_POINT.test(file))
      .map(([file, text]) => [file, engineNamesIn(file, text)] as const)
      .filter(([, names]) => names.length > 0),
  );
  return [
    ...[...naming]
      .filter(([file]) => !(file in exceptions))
      .map(([file, names]) => `${file} names an engine: ${names.join(', ')}. Ask the dialect instead.`),
    ...Object.keys(exceptions)
      .filter((file) => !naming.has(file))
      .map((file) => `${file} names no engine. Remove it from the exceptions in engine-names.ts.`),
  ];
}

function engineNamesIn(file: string, text: string): string[] {
  if (!ENGINE.test(text)) return [];
  const names = new Set<string>();
  const visit = (node: ts.Node): void => {
    const isWord = ts.isMemberName(node) || (ts.isStringLiteralLike(node) && !node.text.includes(' '));
    if (isWord && ENGINE.test(node.text) && node.text !== NOT_AN_ENGINE) names.add(node.text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest));
  return [...names];
}
