import type { ColumnSpec } from '../../schema/specs';
import { type Constraints, constraintsOf, enumMembers } from '../catalog/sqlite-constraints';
import { allClauses, type Clause, type TableSyntax } from '../catalog/table-syntax';

interface DraftColumn {
  readonly name: string;
  /** The text that Tenon wrote for the column. It goes before the clauses that are kept from the original. */
  readonly head: string;
  readonly clauses: readonly Clause[];
}

const REDECLARED = /^(?:NOT|NULL|DEFAULT|COLLATE|GENERATED|AS)$/;

/** A CREATE TABLE being edited. The parts that are not edited keep their text, even if Tenon cannot parse them. */
export class TableDraft {
  edited = false;
  readonly #columns: DraftColumn[];
  readonly #constraints: Constraints;
  readonly #removed = new Set<Clause>();
  readonly #added: string[] = [];

  constructor(
    table: string,
    private readonly syntax: TableSyntax,
  ) {
    this.#columns = [...syntax.columns];
    this.#constraints = constraintsOf(table, syntax);
  }

  /** The columns and constraints, in order. */
  get items(): string[] {
    const kept = (clauses: readonly Clause[]): string[] =>
      clauses.filter((one) => !this.#removed.has(one)).map((one) => one.text);
    const columns = this.#columns.map(({ head, clauses }) => [head, ...kept(clauses)].join(' '));
    return [...columns, ...kept(this.syntax.constraints), ...this.#added];
  }

  /** Adds a column, or declares one anew. Its keys, its checks and the conflict rule of its NOT NULL stay. */
  putColumn({ name, nullable, first, after }: ColumnSpec, head: string, traits: string): void {
    const at = this.#columns.findIndex((column) => column.name === name);
    const [old] = at < 0 ? [] : this.#columns.splice(at, 1);
    const notNull = !nullable && (old?.clauses.find(({ kind }) => kind === 'NOT')?.text ?? 'NOT NULL');
    const clauses =
      old?.clauses.filter((clause) => !REDECLARED.test(clause.kind) && !enumMembers(clause, this.syntax)) ?? [];
    const asked = after ? this.#columns.findIndex((column) => column.name === after) + 1 : 0;
    const place = first || after ? asked : at < 0 ? this.#columns.length : at;
    this.#columns.splice(place, 0, { name, head: [head, notNull, traits].filter(Boolean).join(' '), clauses });
    this.edited = true;
  }

  add(constraint: string): void {
    this.#added.push(constraint);
    this.edited = true;
  }

  remove(kind: keyof Constraints, name: string): void {
    for (const [clause, constraint] of this.#constraints[kind]) if (constraint.name === name) this.#removed.add(clause);
    this.edited = true;
  }

  removePrimaryKey(): void {
    for (const clause of allClauses(this.syntax)) if (clause.kind === 'PRIMARY') this.#removed.add(clause);
    this.edited = true;
  }
}
