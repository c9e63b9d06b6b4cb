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
}

const HEIGHT = 180;
const SHORTEST_SPAN_SECONDS = 30;
const AXIS: uPlot.Axis = {
  stroke: '#80869a',
  font: '11px "Inter Variable", sans-serif',
  ticks: { show: false },
  grid: { stroke: '#80869a26', width: 1 },
};

const clock = (ms: number, seconds = true): string =>
  new Date(ms).toLocaleTimeString('en-GB', { timeStyle: seconds ? 'medium' : 'short' });

/** Its legend gives the values under the pointer, or else the latest. */
export function TimeChart({ title, points, lines, format }: TimeChartProps): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const [pointed, setPointed] = useState<number | null>(null);

  useEffect(() => {
    const element = box.current!;
    const chart = new uPlot(optionsFor(lines, format, setPointed), [[]], element);
    const observer = new ResizeObserver(() => chart.setSize({ width: element.clientWidth, height: HEIGHT }));
    observer.observe(element);
    plot.current = chart;
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, [lines, format]);

  useEffect(() => {
    const times = points.map(({ at }) => Date.parse(at) / 1000);
    plot.current?.setData([times, ...lines.map(({ field }) => points.map((point) => point[field]))]);
  }, [points, lines, format]);

  const shown = points[pointed ?? -1] ?? points.at(-1)!;
  const legend = (
    <>
      <span className="figure">{clock(Date.parse(shown.at))}</span>
      {lines.map(({ label, field, colour }) => (
        <span key={label} className="legend">
          <i style={{ background: colour }} />
          {label} <b>{shown[field] === null ? NOTHING : format(shown[field])}</b>
        </span>
      ))}
    </>
  );
  return (
    <Card title={title} aside={legend}>
      <div ref={box} className="chart" style={{ height: HEIGHT }} role="img" aria-label={`${title} over time`} />
    </Card>
  );
}

function optionsFor(
  lines: Line[],
  format: TimeChartProps['format'],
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
      y: { range: (_plot, _min, max) => [0, max * 1.15 || 1] },
    },
    axes: [
      {
        ...AXIS,
        size: 26,
        space: 80,
        values: (_plot, ticks, _axis, _space, step) => ticks.map((tick) => clock(tick * 1000, step < 60)),
      },
      { ...AXIS, size: 54, values: (_plot, ticks) => ticks.map(format) },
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
