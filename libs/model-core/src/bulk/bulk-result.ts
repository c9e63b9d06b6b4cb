export interface BulkResult {
  affectedRows: number;
}
