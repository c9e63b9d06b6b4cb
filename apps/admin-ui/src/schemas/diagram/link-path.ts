import type { Point } from '@dagrejs/dagre';
import { BOX } from './schema-graph';

const LEAST_BEND = 36;

/**
 * An SVG path between two boxes, each given by its left edge and the height of the column's row. It leaves and arrives
 * level, by the sides that face each other, and runs straight through each layer on its way.
 */
export function linkPath(from: Point, waypoints: Point[], to: Point): string {
  if (from.x === to.x) {
    const [edge, bend] = [from.x + BOX.width, from.x + BOX.width + LEAST_BEND * 1.5];
    return `M${edge},${from.y} C${bend},${from.y} ${bend},${to.y} ${edge},${to.y}`;
  }
  const heading = Math.sign(to.x - from.x);
  const half = (heading * BOX.width) / 2;
  let at = { x: from.x + BOX.width / 2 + half, y: from.y };
  let path = `M${at.x},${at.y}`;
  const curveTo = ({ x, y }: Point): void => {
    const bend = heading * Math.max(Math.abs(x - at.x) / 2, LEAST_BEND);
    path += ` C${at.x + bend},${at.y} ${x - bend},${y} ${x},${y}`;
  };
  for (const { x, y } of waypoints) {
    curveTo({ x: x - half, y });
    at = { x: x + half, y };
    path += ` H${at.x}`;
  }
  curveTo({ x: to.x + BOX.width / 2 - half, y: to.y });
  return path;
}
