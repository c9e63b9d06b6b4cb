/** As much of Babel's syntax tree and builders as the plugin uses. */
interface Node {
  readonly type: string;
}

interface Member extends Node {
  readonly key: Node & { readonly name?: string };
  readonly computed?: boolean;
  readonly static?: boolean;
  decorators?: { readonly expression: Node }[] | null;
}

interface Builders {
  callExpression(callee: Node, args: Node[]): Node;
  cloneNode(node: Node): Node;
  expressionStatement(expression: Node): Node;
  identifier(name: string): Node;
  memberExpression(object: Node, property: Node): Node;
  staticBlock(body: Node[]): Node;
  stringLiteral(value: string): Node;
  thisExpression(): Node;
}

interface Path {
  readonly node: Member;
  insertAfter(node: Node): void;
  traverse(visitor: Record<string, (path: Path) => void>): void;
}

/**
 * A plugin for the Babel inside jiti, where a class with a decorated field throws when it is constructed.
 * It calls each such decorator as TypeScript does, and leaves the field alone.
 */
export function fieldDecorators({ types: t }: { types: Builders }): object {
  const lower = (field: Path): void => {
    const { node } = field;
    if (!node.decorators?.length) return;
    const calls = node.decorators.toReversed().map(({ expression }) => {
      const target = node.static
        ? t.thisExpression()
        : t.memberExpression(t.thisExpression(), t.identifier('prototype'));
      const key = node.computed || node.key.name === undefined ? t.cloneNode(node.key) : t.stringLiteral(node.key.name);
      return t.expressionStatement(t.callExpression(expression, [target, key]));
    });
    node.decorators = null;
    field.insertAfter(t.staticBlock(calls));
  };
  // From the top, so as to be done before jiti's own plugins reach a class.
  return { visitor: { Program: (program: Path) => program.traverse({ ClassProperty: lower }) } };
}
