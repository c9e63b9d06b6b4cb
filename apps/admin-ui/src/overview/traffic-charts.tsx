import type { SeriesPoint } from '@tenon/admin';
import { ChartLine } from 'lucide-react';
import type { ReactNode } from 'react';
import { ProfilerAdvice } from '../profiles/profiler-advice';
import { duration, rounded } from '../text/format';
import { Empty } from '../ui/states';
import { type Line, TimeChart } from './time-chart';

// A canvas cannot follow the theme's variables, so these colours are chosen to show on both backgrounds.
const THROUGHPUT: Line[] = [{ label: 'statements', field: 'statementsPerSecond', colour: '#6672e8', filled: true }];
const LATENCY: Line[] = [
  { label: 'p50', field: 'p50Ms', colour: '#1fa383' },
  { label: 'p95', field: 'p95Ms', colour: '#6672e8' },
  { label: 'p99', field: 'p99Ms', colour: '#d9822b' },
];

export function TrafficCharts({ series, reporting }: { series: SeriesPoint[]; reporting: boolean }): ReactNode {
  if (series.length === 0) {
    return (
      <div className="card">
        <Empty icon={ChartLine} title="No statements in this window">
          {reporting ? 'The charts start with the next statement that an application sends.' : <ProfilerAdvice />}
        </Empty>
      </div>
    );
  }
  return (
    <div className="columns">
      <TimeChart title="Statements a second" points={series} lines={THROUGHPUT} format={rounded} />
      <TimeChart title="Statement latency" points={series} lines={LATENCY} format={duration} logarithmic />
    </div>
  );
}
