import { dataType } from './data-type';
import { VARCHAR } from './varchar';

export const CHAR = dataType({ ...VARCHAR, isPadded: true });
