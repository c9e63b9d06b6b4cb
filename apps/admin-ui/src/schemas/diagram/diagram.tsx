import '@xyflow/react/dist/style.css';
import './diagram.css';
import type { SchemaSnapshot } from '@tenon/admin';
import { Background, Controls, MiniMap, Panel, ReactFlow, useReactFlow } from '@xyflow/react';
import { Expand } from 'lucide-react';
import { type CSSProperties, type ReactNode, useEffect, useMemo, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { useAddress } from '../../navigation/use-address';
import { contains, plural } from '../../text/format';
import { layOut } from './lay-out';
import { type LinkLine, LinkLines } from './link-lines';
import { linkPath } from './link-path';
import { BOX, schemaGraph, type TableBox } from './schema-graph';
import { type TableNode, TableNodeView } from './table-node';

interface DiagramProps {
  snapshot: SchemaSnapshot;
  /** The table to show with its neighbours alone. */
  focus: string | undefined;
  search: string;
}

interface Drawing {
  boxes: (TableBox & { position: { x: number; y: number } })[];
  lines: LinkLine[];
}

const NODE_TYPES = { table: TableNodeView };
const FIT = { maxZoom: 1, padding: { x: '24px', y: '56px' } } as const;
/** With more tables than this, the lines are faint until their table is pointed at, and there is a minimap. */
const DENSE = 30;

export function Diagram({ snapshot, focus, search }: DiagramProps): ReactNode {
  const address = useAddress();
  const [, navigate] = useLocation();
  const [pointed, setPointed] = useState<string>();
  const [zoom, setZoom] = useState(1);
  const { boxes, lines } = useMemo(() => draw(snapshot, focus), [snapshot, focus]);

  const nodes = useMemo(() => {
    const found = snapshot.tables.filter(({ name, columns }) =>
      [name, ...columns.map((column) => column.name)].some((text) => contains(text, search)),
    );
    const lit = new Set(found.map(({ name }) => name));
    const classOf = (name: string): string | undefined => {
      if (focus !== undefined) return name === focus ? 'marked' : undefined;
      return search ? (lit.has(name) ? 'marked' : 'dimmed') : undefined;
    };
    return boxes.map((box): TableNode => {
      const { name, position, height } = box;
      return { id: name, type: 'table', data: { box }, position, width: BOX.width, height, className: classOf(name) };
    });
  }, [snapshot, boxes, focus, search]);

  const dense = boxes.length > DENSE;
  const lit = pointed ?? (dense ? undefined : focus);
  return (
    <section className="diagram" style={{ '--zoom': zoom } as CSSProperties} aria-label="Diagram">
      <ReactFlow
        key={`${snapshot.fingerprint}:${focus ?? ''}`}
        nodes={nodes}
        nodeTypes={NODE_TYPES}
        fitView
        fitViewOptions={FIT}
        minZoom={0.03}
        nodesDraggable={false}
        nodesConnectable={false}
        nodesFocusable={false}
        elementsSelectable={false}
        onlyRenderVisibleElements
        // Only after the movement ends, since each change restyles every box.
        onMoveEnd={(_event, viewport) => setZoom(viewport.zoom)}
        onNodeClick={(_event, { id }) => id !== focus && navigate(address.with({ table: id }))}
        onNodeMouseEnter={(_event, { id }) => setPointed(id)}
        onNodeMouseLeave={() => setPointed(undefined)}
      >
        <LinkLines lines={lines} lit={lit} dense={dense} />
        {focus === undefined && <ZoomToMarked nodes={nodes} />}
        <Background gap={20} />
        <Controls showInteractive={false} fitViewOptions={FIT} />
        {dense && <MiniMap pannable zoomable style={{ width: 140, height: 100 }} />}
        <Panel position="top-left" className="row">
          {focus !== undefined && (
            <Link className="button small" href={address.with({ table: undefined, search: undefined })}>
              <Expand /> Show all tables
            </Link>
          )}
          <span className="badge neutral">
            {focus === undefined
              ? 'Choose a table to see it with its neighbours'
              : `${focus} and ${plural(boxes.length - 1, 'neighbour')}`}
          </span>
        </Panel>
      </ReactFlow>
    </section>
  );
}

/** Brings what a search has found into sight, or everything when it has found nothing. */
function ZoomToMarked({ nodes }: { nodes: TableNode[] }): ReactNode {
  const { fitView } = useReactFlow();
  useEffect(() => {
    const marked = nodes.filter(({ className }) => className === 'marked');
    void fitView({ ...FIT, nodes: marked.length > 0 ? marked : undefined });
  }, [nodes, fitView]);
  return null;
}

function draw({ tables }: SchemaSnapshot, focus: string | undefined): Drawing {
  const graph = schemaGraph(tables, focus);
  const { corners, waypoints } = layOut(graph);
  const lines = graph.links.map(({ from, to, fromOffset, toOffset }, at) => {
    const [start, end] = [corners.get(from)!, corners.get(to)!];
    const path = linkPath({ x: start.x, y: start.y + fromOffset }, waypoints[at]!, { x: end.x, y: end.y + toOffset });
    return { from, to, path };
  });
  return { boxes: graph.boxes.map((box) => ({ ...box, position: corners.get(box.name)! })), lines };
}
