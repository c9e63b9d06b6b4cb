export const saveRecords = 0;
