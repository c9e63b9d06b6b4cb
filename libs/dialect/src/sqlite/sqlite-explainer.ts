import { type Explainer, fillPlaceholders, isLoneSelect } from '../base/explainer';

export const SQLITE_EXPLAINER: Explainer = {
  caveat: 'Every value is taken to be 1. With a partial index or after ANALYZE, other values may get another plan.',
  accepts: isLoneSelect,

  async explain(template, lexicon, ask) {
    const rows = await ask(`EXPLAIN QUERY PLAN ${fillPlaceholders(template, lexicon, () => "'1'")}`);
    const depths = new Map<unknown, number>();
    return rows.map(({ id, parent, detail }) => {
      const depth = (depths.get(parent) ?? -1) + 1;
      depths.set(id, depth);
      return '  '.repeat(depth) + String(detail);
    });
  },
};
