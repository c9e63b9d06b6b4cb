import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from '@dagrejs/dagre';
import { BOX, type SchemaGraph, type TableBox } from './schema-graph';

export interface Layout {
  /** The top left corner of each box. */
  corners: Map<string, Point>;
  /** For each link, the points at which it passes between the boxes on its way. */
  waypoints: Point[][];
}

const GAP = { x: 60, y: 32 };
/** The aspect ratio that fills a window best. */
const ASPECT = 1.5;
/** Beyond this many tables, layers grow too tall or too many to see at once. */
const MAX_IN_LAYERS = 40;

/** Puts each table to the right of those that it refers to, and the tables with no references after the rest. */
export function layOut(graph: SchemaGraph): Layout {
  const linked = new Set(graph.links.flatMap(({ from, to }) => (from === to ? [] : [from, to])));
  const loose = graph.boxes.filter(({ name }) => !linked.has(name));
  const connected = graph.boxes.filter(({ name }) => linked.has(name));

  if (connected.length > MAX_IN_LAYERS || connected.length === 0) {
    const ordered = [...byKinship(connected, graph), ...loose];
    return { corners: inColumns(ordered, { x: 0, y: 0 }, squareHeight(ordered)), waypoints: graph.links.map(() => []) };
  }
  const { corners, waypoints, width, height } = inLayers(connected, graph);
  const rest =
    width > height * ASPECT
      ? inColumns(loose, { x: 0, y: height + GAP.y }, Math.min(areaOf(loose) / width, squareHeight(loose)))
      : inColumns(loose, { x: width + GAP.x, y: 0 }, Math.max(height, squareHeight(loose)));
  return { corners: new Map([...corners, ...rest]), waypoints };
}

function inLayers(boxes: TableBox[], { links }: SchemaGraph): Layout & { width: number; height: number } {
  // Dagre keeps its nodes in plain objects, where a table named `constructor` would not be safe.
  const ids = new Map(boxes.map(({ name }, at) => [name, `t${at}`]));
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: 'RL', ranksep: GAP.x, nodesep: GAP.y, edgesep: 12 });
  for (const { name, height } of boxes) graph.setNode(ids.get(name)!, { width: BOX.width, height });
  for (const { from, to } of links) if (from !== to) graph.setEdge(ids.get(from)!, ids.get(to)!, {});
  layout(graph);

  const corners = new Map(
    boxes.map(({ name, height }) => {
      const { x, y } = graph.node(ids.get(name)!);
      return [name, { x: x! - BOX.width / 2, y: y! - height / 2 }];
    }),
  );
  const layers = new Set([...corners.values()].map(({ x }) => x + BOX.width / 2));
  const waypoints = links.map(({ from, to }) =>
    from === to
      ? []
      : graph
          .edge(ids.get(from)!, ids.get(to)!)
          .points!.slice(1, -1)
          .filter(({ x }) => layers.has(x)),
  );
  return { corners, waypoints, width: graph.graph().width!, height: graph.graph().height! };
}

/** Each table, followed by those that refer to it, so that a family stays together. */
function byKinship(boxes: TableBox[], { links }: SchemaGraph): TableBox[] {
  const referrers = new Map(boxes.map(({ name }) => [name, 0]));
  for (const { to } of links) referrers.set(to, (referrers.get(to) ?? 0) + 1);
  // Of a table's parents, the one with the fewest children says most about where it belongs.
  const parents = new Map<string, string>();
  for (const { from, to } of links.toSorted((a, b) => referrers.get(b.to)! - referrers.get(a.to)!)) {
    if (from !== to) parents.set(from, to);
  }

  const ordered = new Set<TableBox>();
  // The roots come off the stack first. What is left beneath them lies on cycles.
  const stack = [...boxes.filter(({ name }) => !parents.has(name)), ...boxes].reverse();
  for (let box = stack.pop(); box; box = stack.pop()) {
    if (ordered.has(box)) continue;
    ordered.add(box);
    const parent = box.name;
    stack.push(...boxes.filter(({ name }) => parents.get(name) === parent).reverse());
  }
  return [...ordered];
}

const areaOf = (boxes: TableBox[]): number =>
  boxes.reduce((sum, { height }) => sum + (height + GAP.y) * (BOX.width + GAP.x), 0);

const squareHeight = (boxes: TableBox[]): number => Math.sqrt(areaOf(boxes) / ASPECT);

function inColumns(boxes: TableBox[], origin: Point, height: number): Map<string, Point> {
  const corners = new Map<string, Point>();
  let [x, y] = [origin.x, 0];
  for (const box of boxes) {
    if (y > 0 && y + box.height / 2 > height) [x, y] = [x + BOX.width + GAP.x, 0];
    corners.set(box.name, { x, y: origin.y + y });
    y += box.height + GAP.y;
  }
  return corners;
}
