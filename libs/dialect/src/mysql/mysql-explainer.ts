import { type Explainer, fillPlaceholders, isLoneSelect } from '../base/explainer';
import { codeOf } from '../text/scanner';

/**
 * The words that may come before a parenthesis in a statement to explain. Other functions are refused, because EXPLAIN
 * evaluates constant expressions and cheap subqueries, and so could call them.
 */
const HARMLESS = new Set(
  `SELECT FROM JOIN ON USING WHERE HAVING AND OR NOT IN ANY ALL EXISTS AS BY OVER UNION DISTINCT CASE WHEN THEN ELSE LIKE
  BETWEEN INDEX CAST CHAR DECIMAL COALESCE IF IFNULL NULLIF GREATEST LEAST COUNT SUM MIN MAX AVG GROUP_CONCAT ROW_NUMBER
  RANK DENSE_RANK LOWER UPPER CONCAT LENGTH CHAR_LENGTH SUBSTRING TRIM REPLACE ABS ROUND FLOOR CEIL NOW DATE YEAR MONTH
  DAY DATE_FORMAT DATE_ADD DATE_SUB DATEDIFF JSON_EXTRACT JSON_UNQUOTE JSON_VALUE JSON_CONTAINS`.split(/\s+/),
);

/** A read-only transaction refuses even to explain these, and they do not change the plan. */
const LOCKS = / FOR UPDATE(?: OF [\w`, ]+)?(?: NOWAIT| SKIP LOCKED)?$/i;

export const MYSQL_EXPLAINER: Explainer = {
  caveat:
    'Every value is taken to be 1. The optimizer may look that up in an index, and cut the plan short if it finds no such row.',

  accepts(template, lexicon) {
    const code = codeOf(template, lexicon);
    return (
      isLoneSelect(template, lexicon) &&
      !/'\s*\(|\.\s*\w+\s*\(|\bNEXT\s+VALUE\b|\.nextval\b/i.test(code) &&
      [...code.matchAll(/(?<![\w$\u0080-\uffff])([\w$\u0080-\uffff]+)\s*\(/g)].every(([, word]) =>
        HARMLESS.has(word!.toUpperCase()),
      )
    );
  },

  async explain(template, lexicon, ask) {
    // Values are filled in as text: text can use an index on a number, but a number cannot use an index on text.
    const sql = fillPlaceholders(template, lexicon, (before) =>
      /\b(?:LIMIT(?: [\d?]+ ?,)?|OFFSET) ?$/i.test(before.slice(-40)) ? '1' : "'1'",
    );
    const rows = await ask(`EXPLAIN ${sql.replace(LOCKS, '')}`);
    const cells = [Object.keys(rows[0] ?? {}), ...rows.map((row) => Object.values(row).map(cellOf))];
    const widths = cells[0]!.map((_, column) => Math.max(...cells.map((line) => line[column]!.length)));
    return cells.map((line) =>
      line
        .map((cell, column) => cell.padEnd(widths[column]!))
        .join('  ')
        .trimEnd(),
    );
  },
};

const cellOf = (value: unknown): string => (value as string | number | bigint | Buffer | null)?.toString() ?? '-';
