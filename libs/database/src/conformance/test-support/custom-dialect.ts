import { type Capabilities, SqliteDialect, type TransactionMode } from 'tenon-orm/extend';

/** SQLite as old builds spoke it: no RETURNING and 999 parameters. Its quotes and its BEGIN differ too. */
export class VintageDialect extends SqliteDialect {
  protected override readonly nameQuote = '`';

  protected override detectCapabilities(): Capabilities {
    return { ...super.detectCapabilities(), returning: false, updateReturning: false, maxParameters: 999 };
  }

  override begin(mode: TransactionMode): string {
    return mode.readOnly ? super.begin(mode) : 'BEGIN EXCLUSIVE';
  }
}
