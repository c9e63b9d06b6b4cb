import type { EngineTraits } from '../base/engine-traits';

export const SQLITE_TRAITS: EngineTraits = {
  upsertsOnAnyKey: false,
  onlyLockingReadsSeeLatest: false,
  counterSkipsGivenKeys: true,
  generatesKeyForZero: false,
  adjustsFixedWidthValues: false,
  charIgnoresTrailingSpaces: false,
  rowIdColumn: '_rowid_',
  afterTriggersCanChangeRow: true,
  onlyAfterTriggersChangeRow: true,
  triggersCanRerouteInserts: false,
  foreignKeyErrorNames: [],
  tableNamesIgnoreCase: true,
  columnNamesIgnoreCase: true,
  driverTypes: () => ['string', 'number', 'bigint', 'Buffer'],
};
