import { dataType } from './data-type';
import { integerType } from './integer';

export const BIGINT = dataType({
  ...integerType(64),
  typeScript: (_column, { bigint }) => (bigint ? [bigint] : ['number', 'bigint']),
});
