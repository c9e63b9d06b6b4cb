const NOW = /^(?:now\(\)|(?:current_timestamp|localtimestamp)(?:\(\d?\))?|datetime\('now'\))$/i;

/** Whether an expression is one of the engines' ways to write the current time. */
export const meansNow = (sql: string): boolean => NOW.test(sql);
