/** `later` cannot go before `earlier`. */
export interface Edge<Node> {
  readonly earlier: Node;
  readonly later: Node;
}

export interface Waves<Node, E> {
  /** Each needs only those before it. */
  readonly waves: Node[][];
  /** The edges that were given up to end cycles. */
  readonly broken: E[];
  /** A cycle with no edge that may be broken, if there is one. The waves are then incomplete. */
  readonly cycle?: E[];
}

interface Vertex<E> {
  readonly needs: Set<E>;
  readonly neededBy: E[];
  wave: number;
  placed: boolean;
}

/** Sorts nodes into as few waves as their edges allow. @param breakable Tests of an edge, the one preferred first. */
export function inWaves<Node, E extends Edge<Node>>(
  nodes: Node[],
  edges: readonly E[],
  breakable: readonly ((edge: E) => boolean)[],
): Waves<Node, E> {
  if (edges.length === 0) return { waves: nodes.length === 0 ? [] : [nodes], broken: [] };
  const vertices = new Map(
    nodes.map((node): [Node, Vertex<E>] => [node, { needs: new Set(), neededBy: [], wave: 0, placed: false }]),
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
        later.wave = Math.max(later.wave, vertex.wave + 1);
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
      return { waves: [], broken, cycle: cycleFrom(stuck[0]!, at, breakable.at(-1)) };
  }
  const waves: Node[][] = [];
  for (const [node, { wave }] of vertices) (waves[wave] ??= []).push(node);
  return { waves, broken };
}

/** The vertices that are not placed, without those that only wait for a cycle and lead to none. */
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
