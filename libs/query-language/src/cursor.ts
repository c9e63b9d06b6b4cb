import { didYouMean, LIMITS, quoted, TenonError } from '@tenon/errors';
import { located, syntaxError } from './located-error';
import { type Token, tokensOf } from './tokens';

/** Words that can be a field or an alias only in quotes, or after a dot. */
const RESERVED = new Set(
  `ALL AND AS BETWEEN CASE CROSS DISTINCT ELSE END EXCEPT EXISTS FALSE FOR FROM FULL GROUP HAVING ILIKE IN INNER INTERSECT IS
  JOIN LEFT LIKE LIMIT NATURAL NOT NULL OFFSET ON OR ORDER RIGHT SELECT SET THEN TRUE UNION USING VALUES WHEN WHERE WITH`.split(
    /\s+/,
  ),
);

/** The parser's position in the tokens of one text. */
export class Cursor {
  readonly #tokens: readonly Token[];
  #index = 0;
  #depth = 0;
  /** The keywords and symbols that were tried at this position. An error suggests the nearest one. */
  #tried: string[] = [];
  #lastBareAlias: Token | undefined;

  constructor(private readonly text: string) {
    this.#tokens = tokensOf(text);
  }

  get parameters(): Token[] {
    return this.#tokens.filter(({ kind }) => kind === 'parameter');
  }

  get at(): number {
    return this.peek().at;
  }

  peek(ahead = 0): Token {
    return this.#tokens[this.#index + ahead] ?? this.#tokens.at(-1)!;
  }

  next(): Token {
    const token = this.peek();
    this.#index++;
    this.#tried = [];
    return token;
  }

  sees(...marks: string[]): boolean {
    this.#tried.push(...marks);
    const { mark } = this.peek();
    return mark !== undefined && marks.includes(mark);
  }

  /** Steps over the next token if it is one of these, and says which. */
  accept<Mark extends string>(...marks: Mark[]): Mark | undefined {
    return this.sees(...marks) ? (this.next().mark as Mark) : undefined;
  }

  expect<Mark extends string>(...marks: Mark[]): Mark {
    const shown = marks.map((mark) => (/\w/.test(mark) ? mark : quoted(mark)));
    return this.accept(...marks) ?? this.unexpected(shown.join(', ').replace(/, (?!.*, )/, ' or '));
  }

  seesName(): boolean {
    const { kind, mark } = this.peek();
    return kind === 'name' || (kind === 'word' && !RESERVED.has(mark!));
  }

  /** Reads a name where nothing else is possible, so a keyword is accepted too. */
  anyName(what: string): string {
    const { kind } = this.peek();
    return kind === 'name' || kind === 'word' ? this.next().text : this.unexpected(what);
  }

  /** `AS name`, or a name alone. */
  alias(): string | undefined {
    if (this.accept('AS')) return this.anyName('an alias');
    return this.seesName() ? (this.#lastBareAlias = this.next()).text : undefined;
  }

  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  enclosed<Inner>(inner: () => Inner): Inner {
    this.expect('(');
    const result = this.nested(inner);
    this.expect(')');
    return result;
  }

  /** Parses a recursive construct, and limits its depth so that the stack cannot overflow. */
  nested<Inner>(inner: () => Inner): Inner {
    return this.chain(() => (this.deepen(), inner()));
  }

  /** Reads a run of operators, each of which calls `deepen`. */
  chain<Inner>(inner: () => Inner): Inner {
    const depth = this.#depth;
    const result = inner();
    this.#depth = depth;
    return result;
  }

  deepen(): void {
    if (++this.#depth <= LIMITS.nesting) return;
    const message = `The query nests more than ${LIMITS.nesting} levels of parentheses and operators. Write it flatter.`;
    throw located(this.text, new TenonError('LIMIT_EXCEEDED', message), this.at);
  }

  fail(message: string, at = this.at): never {
    throw syntaxError(this.text, message, at);
  }

  unexpected(expected: string): never {
    const token = this.peek();
    const keywords = this.#tried.filter((mark) => /\w/.test(mark));
    this.#blameAlias(keywords);
    const hint = token.kind === 'word' && !RESERVED.has(token.mark!) ? didYouMean(token.text, keywords) : '';
    const found =
      token.kind === 'end' ? 'the end of the query' : token.kind === 'text' ? 'quoted text' : quoted(token.text);
    return this.fail(`Expected ${expected}, and found ${found}.${hint}`);
  }

  /** A misspelt keyword is parsed as an alias, so the error comes one token late. This reports it at the alias. */
  #blameAlias(keywords: readonly string[]): void {
    const alias = this.#lastBareAlias;
    if (alias?.kind !== 'word' || alias.text.length < 3 || alias !== this.#tokens[this.#index - 1]) return;
    const hint = didYouMean(alias.text, keywords);
    if (hint) this.fail(`${quoted(alias.text)} is no keyword.${hint}`, alias.at);
  }
}
