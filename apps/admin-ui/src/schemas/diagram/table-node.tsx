import { type Node, type NodeProps, useViewportStore } from '@xyflow/react';
import { KeyRound, Link2 } from 'lucide-react';
import { type CSSProperties, memo, type ReactNode } from 'react';
import { plural } from '../../text/format';
import { BOX, type TableBox } from './schema-graph';

export type TableNode = Node<{ box: TableBox }, 'table'>;

/** Below this zoom the columns cannot be read, and a box shows its name alone. */
const FAR = 0.5;

export const TableNodeView = memo(function TableNodeView({ data: { box } }: NodeProps<TableNode>): ReactNode {
  const far = useViewportStore(({ transform }) => transform[2] < FAR);
  if (far) {
    return (
      <strong className="table-box far" style={{ '--letters': box.name.length } as CSSProperties} title={box.name}>
        {box.name}
      </strong>
    );
  }
  return (
    <div className="table-box">
      <strong style={{ height: BOX.header, marginBottom: BOX.padding / 2 }} title={box.name}>
        <span className="clip">{box.name}</span>
      </strong>
      {box.columns.map(({ name, nativeType, primary, foreign }) => (
        <div key={name} style={{ height: BOX.row }} title={`${name} ${nativeType}`}>
          {primary ? <KeyRound className="text-warn" /> : foreign ? <Link2 className="text-info" /> : <i />}
          <span className="clip">{name}</span>
          <span className="clip muted">{nativeType}</span>
        </div>
      ))}
      {box.hidden > 0 && (
        <div className="muted" style={{ height: BOX.row }}>
          <i />
          {plural(box.hidden, 'more column')}
        </div>
      )}
    </div>
  );
});
