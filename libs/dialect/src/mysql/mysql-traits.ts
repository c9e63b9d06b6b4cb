import type { EngineTraits } from '../base/engine-traits';

export const MYSQL_TRAITS: EngineTraits = {
  upsertsOnAnyKey: true,
  onlyLockingReadsSeeLatest: true,
  counterSkipsGivenKeys: true,
  generatesKeyForZero: true,
  adjustsFixedWidthValues: true,
  charIgnoresTrailingSpaces: true,
  rowIdColumn: undefined,
  afterTriggersCanChangeRow: false,
  onlyAfterTriggersChangeRow: false,
  triggersCanRerouteInserts: false,
  foreignKeyErrorNames: ['constraint', 'column'],
  tableNamesIgnoreCase: false,
  columnNamesIgnoreCase: true,
  driverTypes: (nativeType) => [
    /^(bit|vector|geom|(multi)?(point|linestring|polygon))/i.test(nativeType) ? 'Buffer' : 'string',
  ],
};
