import type { Readings } from '../stores/stored-format';
import { Latencies } from '../totals/latencies';

type Labels = Readonly<Record<string, string>>;
type Sample = readonly [labels: Labels, value: number, suffix?: string];

export interface Metric {
  readonly name: string;
  readonly type: 'counter' | 'gauge' | 'histogram';
  readonly help: string;
  readonly samples: readonly Sample[];
}

/** From a quarter of a millisecond to 16 seconds. */
const BOUNDS_MS = Array.from({ length: 17 }, (_, at) => 2 ** (at - 2));

const METRICS: [name: string, type: Metric['type'], help: string, samples: (readings: Readings) => Sample[]][] = [
  [
    'statement_duration_seconds',
    'histogram',
    'From sending a statement to its last row.',
    ({ servers }) =>
      servers.flatMap(({ name, latencies }) => histogram({ server: name }, new Latencies().add(latencies))),
  ],
  [
    'statement_errors_total',
    'counter',
    'Statements that failed.',
    ({ servers }) => servers.map(({ name, latencies }) => [{ server: name }, latencies.errors]),
  ],
  [
    'connection_wait_seconds_total',
    'counter',
    'Time that statements have waited for a connection.',
    ({ servers }) => servers.map(({ name, waitedMs }) => [{ server: name }, waitedMs / 1000]),
  ],
  [
    'connections',
    'gauge',
    'Open connections.',
    ({ connections }) =>
      connections.flatMap(({ server, open, inUse }): Sample[] => [
        [{ server, state: 'used' }, inUse],
        [{ server, state: 'idle' }, open - inUse],
      ]),
  ],
  [
    'connections_max',
    'gauge',
    'The budget of connections.',
    ({ connections }) => connections.map(({ server, max }) => [{ server }, max]),
  ],
  [
    'connection_waiters',
    'gauge',
    'Calls that are waiting for a connection.',
    ({ connections }) => connections.map(({ server, waiting }) => [{ server }, waiting]),
  ],
  [
    'schema_lookups_total',
    'counter',
    'Look-ups in the metadata cache.',
    ({ cacheHits, cacheMisses }) => [
      [{ result: 'hit' }, cacheHits],
      [{ result: 'miss' }, cacheMisses],
    ],
  ],
  [
    'profiles_dropped_total',
    'counter',
    'Profiles lost to a slow Redis or a full buffer.',
    ({ droppedProfiles }) => [[{}, droppedProfiles]],
  ],
];

function histogram(labels: Labels, latencies: Latencies): Sample[] {
  return [
    ...BOUNDS_MS.map((ms): Sample => [{ ...labels, le: String(ms / 1000) }, latencies.countUpTo(ms), '_bucket']),
    [{ ...labels, le: '+Inf' }, latencies.count, '_bucket'],
    [labels, latencies.totalMs / 1000, '_sum'],
    [labels, latencies.count, '_count'],
  ];
}

/** No metric has a tenant or a statement as a label: a fleet would make millions of series. */
export function metricsOf(sources: readonly { labels: Labels; readings: Readings }[]): Metric[] {
  return METRICS.map(([name, type, help, samplesOf]) => ({
    name,
    type,
    help,
    samples: sources.flatMap(({ labels, readings }) =>
      samplesOf(readings).map(([own, value, suffix]): Sample => [{ ...labels, ...own }, value, suffix]),
    ),
  }));
}

/** Prometheus's text format, version 0.0.4. */
export function prometheusText(metrics: readonly Metric[]): string {
  const lines = metrics.flatMap(({ name, type, help, samples }) => [
    `# HELP tenon_${name} ${help}`,
    `# TYPE tenon_${name} ${type}`,
    ...samples.map(([labels, value, suffix = '']) => `tenon_${name}${suffix}${labelText(labels)} ${value}`),
  ]);
  return `${lines.join('\n')}\n`;
}

function labelText(labels: Labels): string {
  const escaped = (value: string): string => value.replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n');
  const pairs = Object.entries(labels).map(([name, value]) => `${name}="${escaped(value)}"`);
  return pairs.length > 0 ? `{${pairs.join(',')}}` : '';
}
