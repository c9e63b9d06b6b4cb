import { type Explainer, isLoneSelect } from '../base/explainer';
import { codeOf } from '../text/scanner';

export const POSTGRES_EXPLAINER: Explainer = {
  caveat: 'This is the generic plan, made without values. For a rare or a common value the server may choose another.',
  accepts: isLoneSelect,

  // EXPLAIN (GENERIC_PLAN) does the same in one statement, from version 16 on.
  async explain(template, lexicon, ask) {
    const positions = [...codeOf(template, lexicon).matchAll(/\$(\d+)/g)].map(([, digits]) => Number(digits));
    const nulls = Array.from({ length: Math.max(0, ...positions) }, () => 'NULL').join(', ');
    await ask(`SET LOCAL plan_cache_mode = force_generic_plan; PREPARE tenon_plan AS ${template}`);
    const rows = await ask(`EXPLAIN EXECUTE tenon_plan${nulls && `(${nulls})`}`);
    // Behind a pooler, the server's session outlives this connection and would keep the prepared statement.
    await ask('DEALLOCATE tenon_plan');
    return rows.map((row) => String(Object.values(row)[0]));
  },
};
