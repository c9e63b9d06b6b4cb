import { posix } from 'node:path';
import ts from 'typescript';

/**
 * Points a built file's imports of other projects at their built files, since only the root package is installed.
 * `file` and the targets of `paths` are relative to the root, whose layout `dist` repeats.
 */
export function withRelativeImports(file: string, text: string, paths: ts.MapLike<string[]>): string {
  if (!text.includes('@tenon/') && !Object.keys(paths).some((name) => text.includes(name))) return text;

  let result = text;
  for (const specifier of moduleSpecifiers(file, text).reverse()) {
    const target = Object.hasOwn(paths, specifier.text) ? paths[specifier.text]![0] : undefined;
    if (target === undefined) {
      if (specifier.text.startsWith('@tenon/'))
        throw new Error(`${file} imports ${specifier.text}, which is not in "paths".`);
      continue;
    }
    const path = posix.relative(posix.dirname(file), target).replace(/\.ts$/, '');
    const literal = JSON.stringify(path.startsWith('../') ? path : `./${path}`);
    result = result.slice(0, specifier.getStart()) + literal + result.slice(specifier.end);
  }
  return result;
}

function moduleSpecifiers(file: string, text: string): ts.StringLiteral[] {
  const found: ts.StringLiteral[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isStringLiteral(node) && namesModule(node)) found.push(node);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true));
  return found;
}

function namesModule({ parent }: ts.StringLiteral): boolean {
  if (ts.isCallExpression(parent)) return ['require', 'require.resolve'].includes(parent.expression.getText());
  if (ts.isLiteralTypeNode(parent)) return ts.isImportTypeNode(parent.parent) && parent.parent.argument === parent;
  return ts.isImportDeclaration(parent) || ts.isExportDeclaration(parent) || ts.isModuleDeclaration(parent);
}
