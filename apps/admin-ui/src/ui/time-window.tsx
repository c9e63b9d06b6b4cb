import type { ReactNode } from 'react';
import { useAddress } from '../navigation/use-address';
import { SegmentedFilter } from './filters';

export function useMinutes(): number {
  return Number(useAddress().oneOf('minutes', ['5', '60']) ?? 15);
}

export function TimeWindow(): ReactNode {
  return (
    <SegmentedFilter
      name="minutes"
      label="Time window"
      choices={[
        ['5', '5 min'],
        ['', '15 min'],
        ['60', '1 h'],
      ]}
    />
  );
}
