/** `later` cannot go before `earlier`. */
export interface Edge<Node> {
  readonly earlier: Node;
  readonly later: Node;
}

export interface Levels<Node, E> {
  /** Each level depends only on earlier levels. */
  readonly levels: Node[][];
  /** The edges that were ignored in order to break cycles. */
  readonly broken: E[];
  /** A cycle that has no breakable edge, if there is one. The levels are then incomplete. */
  readonly cycle?: E[];
}

interface Vertex<E> {
  readonly needs: Set<E>;
  readonly neededBy: E[];
  level: number;
  placed: boolean;
}

/**
 * A topological sort into as few levels as the edges allow.
 * @param breakable Tests for the edges that may be ignored to break a cycle, in order of preference.
 */
export function sortIntoLevels<Node, E extends Edge<Node>>(
  nodes: Node[],
  edges: readonly E[],
  breakable: readonly ((edge: E) => boolean)[],
): Levels<Node, E> {
  if (edges.length === 0) return { levels: nodes.length === 0 ? [] : [nodes], broken: [] };
  const vertices = new Map(
    nodes.map((node): [Node, Vertex<E>] => [node, { needs: new Set(), neededBy: [], level: 0, placed: false }]),
  );
  const at = (node: Node): Vertex<E> => vertices.get(node)!;
  for (const edge of edges) {
    at(edge.later).needs.add(edge);
    at(edge.earlier).neededBy.push(edge);
  }
  const place = (first: Vertex<E>): void => {
    const queue = [first];
    for (const vertex of queue) {
      vertex.placed = true;
      for (const edge of vertex.neededBy) {
        const later = at(edge.later);
        if (!later.needs.delete(edge)) continue;
        later.level = Math.max(later.level, vertex.level + 1);
        if (later.needs.size === 0) queue.push(later);
      }
    }
  };
  for (const vertex of vertices.values()) if (!vertex.placed && vertex.needs.size === 0) place(vertex);

  const broken: E[] = [];
  const breakWhere = (stuck: readonly Vertex<E>[], test: (edge: E) => boolean): boolean => {
    const before = broken.length;
    for (const vertex of stuck) {
      if (vertex.placed || ![...vertex.needs].every(test)) continue;
      for (const edge of vertex.needs) broken.push(edge);
      vertex.needs.clear();
      place(vertex);
    }
    return broken.length > before;
  };
  for (
    let stuck = nearCycles([...vertices.values()], at);
    stuck.length > 0;
    stuck = stuck.filter(({ placed }) => !placed)
  ) {
    const among = stuck;
    if (!breakable.some((test) => breakWhere(among, test)))
      return { levels: [], broken, cycle: cycleFrom(stuck[0]!, at, breakable.at(-1)) };
  }
  const levels: Node[][] = [];
  for (const [node, { level }] of vertices) (levels[level] ??= []).push(node);
  return { levels, broken };
}

/** The unplaced vertices, except those that only depend on a cycle and are not needed by one. */
function nearCycles<Node, E extends Edge<Node>>(all: readonly Vertex<E>[], at: (node: Node) => Vertex<E>): Vertex<E>[] {
  const waiters = new Map(all.filter(({ placed }) => !placed).map((vertex) => [vertex, vertex.neededBy.length]));
  const ends = [...waiters.keys()].filter((vertex) => waiters.get(vertex) === 0);
  for (const end of ends) {
    waiters.delete(end);
    for (const edge of end.needs) {
      const earlier = at(edge.earlier);
      waiters.set(earlier, waiters.get(earlier)! - 1);
      if (waiters.get(earlier) === 0) ends.push(earlier);
    }
  }
  return [...waiters.keys()];
}

function cycleFrom<Node, E extends Edge<Node>>(
  start: Vertex<E>,
  at: (node: Node) => Vertex<E>,
  breakable?: (edge: E) => boolean,
): E[] {
  const path = new Map<Vertex<E>, E>();
  let vertex = start;
  while (!path.has(vertex)) {
    const edge = [...vertex.needs].find((need) => !breakable?.(need))!;
    path.set(vertex, edge);
    vertex = at(edge.earlier);
  }
  return [...path.values()].slice([...path.keys()].indexOf(vertex));
}
