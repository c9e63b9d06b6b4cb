import { checkKeys, invalidConfig, invalidQuery, kindOf, messageOf, quoted } from '@tenon/errors';
import { COLUMN_TYPES, type ColumnType } from '../schema/schema-model';
import { expr } from './expressions';
import type { Expression } from './nodes';

/** Writes a call as SQL. Each of `args` stands for an argument, and may be put anywhere, any number of times. */
export type FunctionRenderer = (args: readonly string[]) => string;

export interface FunctionOptions {
  /** How the result is decoded. By default, as the type that the server reports. */
  returns?: ColumnType;
}

const NAME = /^[A-Za-z_]\w*$/;
// NUL marks where an argument goes. No engine accepts NUL in SQL, so it cannot clash with a renderer's own text.
const STAND_IN = /\0(\d+)\0/;

/** A function that the application has added to a dialect. */
export class CustomFunction {
  readonly name: string;
  readonly returns: ColumnType | undefined;
  readonly #render: FunctionRenderer;

  constructor(name: string, render: FunctionRenderer, options: FunctionOptions = {}) {
    if (typeof name !== 'string' || !NAME.test(name))
      throw invalidConfig('The name of a function is made of letters, digits and underscores, as in MATCH_AGAINST.');
    if (typeof render !== 'function')
      throw invalidConfig(`registerFunction takes a function that writes the SQL of ${name}, not ${kindOf(render)}.`);
    checkKeys(options, ['returns'], 'registerFunction', 'INVALID_CONFIG');
    if (options.returns !== undefined && !COLUMN_TYPES.includes(options.returns))
      throw invalidConfig(`${quoted(String(options.returns))} is no type. The types are ${COLUMN_TYPES.join(', ')}.`);
    this.name = name.toUpperCase();
    this.returns = options.returns;
    this.#render = render;
  }

  /**
   * The renderer is given markers instead of the arguments, so values stay bound, in the order in which it uses them.
   */
  call(args: readonly Expression[]): Expression {
    const pieces = this.#text(args.length).split(STAND_IN);
    return { kind: 'raw', parts: pieces.map((piece, at) => (at % 2 ? expr.enclosed(args[Number(piece)]!) : piece)) };
  }

  #text(count: number): string {
    let text: unknown;
    try {
      text = this.#render(Array.from({ length: count }, (_, at) => `\0${at}\0`));
    } catch (cause) {
      throw invalidQuery(`The function ${this.name} refused this call: ${messageOf(cause)}`, { cause });
    }
    if (typeof text !== 'string')
      throw invalidConfig(`The renderer of ${this.name} must give a string of SQL, not ${kindOf(text)}.`);
    const own = text.replaceAll(new RegExp(STAND_IN, 'g'), ' ');
    if (own.includes('\0')) throw invalidConfig(`The renderer of ${this.name} must use each argument whole.`);
    if (/\bundefined\b/.test(own)) throw invalidQuery(`${this.name} needs more arguments than ${count}.`);
    return text;
  }
}
