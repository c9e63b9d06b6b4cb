import 'uplot/dist/uPlot.min.css';
import type { SeriesPoint } from '@tenon/admin';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import uPlot from 'uplot';
import { NOTHING } from '../text/format';
import { Card } from '../ui/page';

export interface Line {
  label: string;
  field: Exclude<keyof SeriesPoint, 'at'>;
  colour: string;
  filled?: boolean;
}

interface TimeChartProps {
  title: string;
  points: SeriesPoint[];
  lines: Line[];
  format: (value: number) => string;
  /** For lines that lie orders of magnitude apart. */
  logarithmic?: boolean;
}

const HEIGHT = 160;
const SHORTEST_SPAN_SECONDS = 30;
const AXIS: uPlot.Axis = {
  stroke: '#80869a',
  font: '11px "Inter Variable", sans-serif',
  ticks: { show: false },
  grid: { stroke: '#80869a26', width: 1 },
};
const LOGARITHMIC = 3 as uPlot.Scale.Distr;
const POWERS_OF_TEN: uPlot.Axis = {
  splits: (_plot, _axis, min, max) =>
    Array.from({ length: Math.round(Math.log10(max / min)) + 1 }, (_, at) => min * 10 ** at),
  filter: (_plot, ticks) => ticks,
};

const powersAround = (min: number, max: number): [number, number] => [
  10 ** Math.floor(Math.log10(min)),
  10 ** (Math.floor(Math.log10(max)) + 1),
];

const clock = (ms: number, seconds = true): string =>
  new Date(ms).toLocaleTimeString('en-GB', { timeStyle: seconds ? 'medium' : 'short' });

/** Its legend gives the values under the pointer, or else the latest. */
export function TimeChart({ title, points, lines, format, logarithmic }: TimeChartProps): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const [pointed, setPointed] = useState<number | null>(null);

  useEffect(() => {
    const element = box.current!;
    const chart = new uPlot(optionsFor({ lines, format, logarithmic }, setPointed), [[]], element);
    const observer = new ResizeObserver(() => chart.setSize({ width: element.clientWidth, height: HEIGHT }));
    observer.observe(element);
    plot.current = chart;
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, [lines, format, logarithmic]);

  useEffect(() => {
    const times = points.map(({ at }) => Date.parse(at) / 1000);
    // Zero has no logarithm, and is drawn as a gap.
    const drawn = (value: number | null): number | null => (logarithmic ? value || null : value);
    plot.current?.setData([times, ...lines.map(({ field }) => points.map((point) => drawn(point[field])))]);
  }, [points, lines, format, logarithmic]);

  const shown = points[pointed ?? -1] ?? points.at(-1)!;
  const legend = (
    <div className="legends">
      {lines.map(({ label, field, colour }) => (
        <span key={label} className="legend">
          <i style={{ background: colour }} />
          {label} <b>{shown[field] === null ? NOTHING : format(shown[field])}</b>
        </span>
      ))}
    </div>
  );
  return (
    <Card title={title} aside={<span className="figure">{clock(Date.parse(shown.at))}</span>}>
      <div ref={box} className="chart" style={{ height: HEIGHT }} role="img" aria-label={`${title} over time`} />
      {legend}
    </Card>
  );
}

function optionsFor(
  { lines, format, logarithmic }: Omit<TimeChartProps, 'title' | 'points'>,
  onPoint: (at: number | null) => void,
): uPlot.Options {
  return {
    width: 0,
    height: HEIGHT,
    padding: [8, 24, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false } },
    scales: {
      x: { range: (_plot, min, max) => [Math.min(min, max - SHORTEST_SPAN_SECONDS), max] },
      y: logarithmic
        ? { distr: LOGARITHMIC, range: (_plot, min, max) => powersAround(min || 1, max || 1) }
        : { range: (_plot, _min, max) => [0, max * 1.15 || 1] },
    },
    axes: [
      {
        ...AXIS,
        size: 26,
        space: 80,
        values: (_plot, ticks, _axis, _space, step) => ticks.map((tick) => clock(tick * 1000, step < 60)),
      },
      { ...AXIS, size: 54, values: (_plot, ticks) => ticks.map(format), ...(logarithmic && POWERS_OF_TEN) },
    ],
    series: [
      {},
      ...lines.map(({ colour, filled }): uPlot.Series => ({
        stroke: colour,
        fill: filled ? `${colour}22` : undefined,
        width: 1.75,
        points: { show: false, filter: lonePoints, size: 5, fill: colour },
      })),
    ],
    hooks: { setCursor: [({ cursor }) => onPoint(cursor.idx ?? null)] },
  };
}

/** A value between two gaps makes no line, so it gets a dot. */
function lonePoints(plot: uPlot, series: number): number[] {
  const values = Array.from<number | null | undefined>(plot.data[series] ?? []);
  return values.flatMap((value, at) => (value != null && values[at - 1] == null && values[at + 1] == null ? [at] : []));
}
