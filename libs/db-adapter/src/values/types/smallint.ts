import { integerType } from './integer';

export const SMALLINT = integerType(16);
