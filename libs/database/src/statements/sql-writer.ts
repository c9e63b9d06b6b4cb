import { type Dialect, Fragment, type Parameter, parseTemplate, type Placeholder } from '@tenon/dialect';
import { checkLimit, didYouMean, invalidQuery, isPlainObject, kindOf, LIMITS, quoted } from '@tenon/errors';
import { type BindType, castAll, checkBindType } from './bind-types';

export type Params = readonly unknown[] | Readonly<Record<string, unknown>>;
export type BindTypes = readonly (BindType | undefined)[] | Readonly<Record<string, BindType>>;

const OPENS_LIST = /\b(NOT\s+)?IN\s*\(\s*$/i;
const WANTS_ARRAY = /\b(?:ANY|ALL|UNNEST)\s*\(\s*$/i;
const CLOSES_LIST = /^\s*\)/;
/** Enough of the text's end to hold `NOT IN (` however it is spaced. */
const TAIL = 200;
/** A NULL is typed like these, or a statement could work with a value and fail without one. */
const SAMPLES: Partial<Record<BindType, Parameter>> = { int: 0, bool: false, blob: Buffer.alloc(0) };

/** Builds one statement's text, with the engine's own placeholders, and the parameters for them. */
export class SqlWriter {
  readonly params: Parameter[] = [];
  readonly #pieces: string[] = [];
  /** A list that waits for the text after it, which says whether it is the whole of an `IN (...)`. */
  #pending: ((isWholeList: boolean) => void) | undefined;

  constructor(
    private readonly dialect: Dialect,
    private readonly forceCasting: boolean,
  ) {}

  finish(): string {
    this.#settle('');
    return this.#pieces.join('');
  }

  text(text: string): this {
    if (text !== '') this.#pieces.push(this.#settle(text));
    return this;
  }

  parameter(value: Parameter): this {
    return this.text(this.dialect.placeholder(this.params.push(value)));
  }

  document(json: Parameter): this {
    return this.text(this.dialect.jsonPlaceholder(this.dialect.placeholder(this.params.push(json))));
  }

  /** Writes SQL as a caller gives it: a fragment, or text with or without parameters. */
  sql(sql: unknown, params?: Params | null, bindTypes?: BindTypes): this {
    const count = Array.isArray(params)
      ? params.length
      : isPlainObject(params)
        ? Object.keys(params).length
        : undefined;
    if (count === undefined && params != null)
      throw invalidQuery(`Parameters come in an array or an object, not ${kindOf(params)}.`);
    if (sql instanceof Fragment) {
      if (count)
        throw invalidQuery(
          'A sql fragment holds its own values, and takes no parameters. To give options, pass [] before them.',
        );
      return this.#fragment(sql, 1);
    }
    if (typeof sql !== 'string') throw invalidQuery(`SQL is a string or a sql fragment, not ${kindOf(sql)}.`);
    checkLimit("The statement's length", sql.length, LIMITS.statementLength, 'Split it, and bind long values.');
    if (sql.includes('\0'))
      throw invalidQuery('The SQL holds a NUL character, which no engine takes. Bind the value instead.');
    // An empty array is how a caller gets past `params` to the options.
    return params == null || (count === 0 && Array.isArray(params))
      ? this.text(sql)
      : this.#template(sql, params, bindTypes);
  }

  #fragment(fragment: Fragment, depth: number): this {
    checkLimit('The depth of nested sql fragments', depth, LIMITS.nesting, 'Put a long list together with sql.join.');
    for (const part of fragment.parts) {
      const subject = (): string => `Value ${this.params.length + 1} of the sql fragment`;
      if (typeof part === 'string') this.text(part);
      else if (part instanceof Fragment) this.#fragment(part, depth + 1);
      else if ('identifier' in part) this.text(part.identifier.map((name) => this.dialect.quote(name)).join('.'));
      else if ('list' in part) this.#value(part.list, 'array', subject());
      else this.#value(part.value, undefined, subject());
    }
    return this;
  }

  #template(sql: string, params: Params, bindTypes: BindTypes | undefined): this {
    const positional = Array.isArray(params);
    const values = params as Readonly<Record<string | number, unknown>>;
    const template = parseTemplate(sql, positional ? 'positional' : 'named', this.dialect.lexicon);
    const placeholders = template.filter((part): part is Placeholder => typeof part !== 'string');
    const needed = placeholders.reduce((most, { key }) => Math.max(most, Number(key) + 1), 0);
    if (positional && needed < params.length) {
      throw invalidQuery(
        `The SQL has ${needed} placeholders for ${params.length} parameters. An array goes with ?, and an object with :name.`,
      );
    }

    // Where placeholders are numbered, a repeated one is bound once, which lets the server infer one type for it.
    const numbered = this.dialect.placeholder(1) !== this.dialect.placeholder(2);
    const written = new Map<string, string>();
    for (const part of template) {
      if (typeof part === 'string') {
        this.text(part);
        continue;
      }
      const { key } = part;
      const subject = `Parameter ${typeof key === 'number' ? key + 1 : quoted(key)}`;
      const named =
        part.type ??
        (bindTypes && Object.hasOwn(bindTypes, key) ? (bindTypes as Record<string, string>)[key] : undefined);
      const type = named === undefined ? undefined : checkBindType(named, subject);
      const value = Object.hasOwn(values, key) ? values[key] : undefined;
      if (value === undefined) {
        const hint = typeof key === 'string' && !Object.hasOwn(values, key) ? didYouMean(key, Object.keys(values)) : '';
        throw invalidQuery(`${subject} is missing or undefined. For NULL, pass null.${hint}`);
      }
      const earlier = written.get(`${key}:${type}`);
      if (earlier !== undefined) this.text(earlier);
      else this.#value(value, type, subject);
      if (numbered && !this.#pending) written.set(`${key}:${type}`, this.#pieces.at(-1)!);
    }
    return this;
  }

  #value(value: unknown, type: BindType | undefined, subject: string): void {
    const { dialect } = this;
    const cast = (values: unknown): Parameter[] =>
      castAll(values, this.forceCasting || type === 'null' ? type : undefined, dialect, subject);
    const mark = (parameter: Parameter): string => {
      const placeholder = dialect.placeholder(this.params.push(parameter));
      // A whole number is bound as an integer, and would then be divided as one.
      if (type === 'double') return `CAST(${placeholder} AS ${dialect.doubleType})`;
      return type === undefined || type.startsWith('array')
        ? placeholder
        : dialect.typedPlaceholder(placeholder, parameter ?? SAMPLES[type] ?? null);
    };
    const isList = type?.startsWith('array') ?? false;
    if (!isList && (type !== undefined || !Array.isArray(value))) return void this.text(mark(cast([value])[0]!));

    this.#settle('');
    if (isList && dialect.capabilities.arrays && WANTS_ARRAY.test(this.#pieces.at(-1)?.slice(-TAIL) ?? ''))
      return void this.text(mark(cast(value)));
    this.#pending = (isWholeList) => {
      if (!isList && !isWholeList) return void this.#pieces.push(mark(cast([value])[0]!));
      const items = cast(value);
      checkLimit(
        'The number of parameters',
        this.params.length + items.length,
        dialect.capabilities.maxParameters,
        'Send fewer at a time.',
      );
      this.#pieces.push(items.map(mark).join(', '));
    };
  }

  /** Writes the list that was waiting for `next`, and gives what is left of `next`. */
  #settle(next: string): string {
    const write = this.#pending;
    if (!write) return next;
    this.#pending = undefined;
    const before = this.#pieces.at(-1) ?? '';
    const opening = CLOSES_LIST.test(next) ? OPENS_LIST.exec(before.slice(-TAIL)) : null;
    write(opening !== null);
    if (this.#pieces.at(-1) !== '') return next;
    // No engine but SQLite takes `IN ()`, and `NOT IN (NULL)` would match nothing rather than everything.
    if (!opening) this.#pieces.push('NULL');
    else
      this.#pieces.splice(-2, 2, before.slice(0, -opening[0].length), this.dialect.emptyList(opening[1] !== undefined));
    return opening ? next.replace(CLOSES_LIST, '') : next;
  }
}
