import type { EngineTraits } from '../base/engine-traits';

export const POSTGRES_TRAITS: EngineTraits = {
  upsertsOnAnyKey: false,
  onlyLockingReadsSeeLatest: false,
  counterSkipsGivenKeys: false,
  generatesKeyForZero: false,
  adjustsFixedWidthValues: false,
  charIgnoresTrailingSpaces: true,
  rowIdColumn: undefined,
  afterTriggersCanChangeRow: true,
  onlyAfterTriggersChangeRow: false,
  triggersCanRerouteInserts: true,
  foreignKeyErrorNames: ['constraint'],
  tableNamesIgnoreCase: false,
  columnNamesIgnoreCase: false,
  driverTypes: () => ['string'],
};
