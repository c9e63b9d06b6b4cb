export { QueryLanguage, type QueryResult } from './query-language';
