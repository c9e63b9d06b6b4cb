import { checkLimit, invalidConfig, LIMITS, quoted } from '@tenon/errors';
import { placeIn } from './read-text';
import { expand, type Variables } from './variables';

type Container = unknown[] | Map<string, unknown>;

/** JSON, with comments and trailing commas. `JSON.parse` would quote the text around a mistake, passwords included. */
export async function readJson(text: string, path: string, dotEnv: Variables): Promise<unknown> {
  const { printParseErrorCode, visit } = await import('jsonc-parser');
  const open: { container: Container; key: string }[] = [];
  let content: unknown = {};

  const add = (value: unknown): void => {
    const parent = open.at(-1);
    if (!parent) content = value;
    else if (Array.isArray(parent.container)) parent.container.push(value);
    else parent.container.set(parent.key, value);
  };
  const begin = (container: Container): void => {
    checkLimit(`The nesting in ${path}`, open.push({ container, key: '' }), LIMITS.nesting, 'Flatten it.');
  };
  const end = (): void => {
    const { container } = open.pop()!;
    if (Array.isArray(container)) return add(container);
    // Editors find their completions through this key.
    if (open.length === 0) container.delete('$schema');
    add(Object.fromEntries(container));
  };

  visit(
    text,
    {
      onObjectBegin: () => begin(new Map()),
      onArrayBegin: () => begin([]),
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty: (key, offset) => {
        const parent = Object.assign(open.at(-1)!, { key });
        if (Array.isArray(parent.container) || !parent.container.has(key)) return;
        throw invalidConfig(`${placeIn(path, text, offset)}: ${quoted(key)} is given twice. Keep one.`);
      },
      onLiteralValue: (value: unknown, offset) => {
        add(typeof value === 'string' ? expand(value, dotEnv, () => placeIn(path, text, offset)) : value);
      },
      onError: (code, offset, _length, _line, column) => {
        const problem = printParseErrorCode(code)
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase();
        throw invalidConfig(
          `${placeIn(path, text, offset)}, column ${column + 1}: this is not JSON (${problem}). Correct it.`,
        );
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return content;
}
