import { ViewportPortal } from '@xyflow/react';
import { type ReactNode, useMemo } from 'react';

export interface LinkLine {
  from: string;
  to: string;
  path: string;
}

interface LinkLinesProps {
  lines: LinkLine[];
  /** The table whose lines stand out. */
  lit: string | undefined;
  /** The other lines are faint, and have no arrows. */
  dense: boolean;
}

export function LinkLines({ lines, lit, dense }: LinkLinesProps): ReactNode {
  // One path is far quicker to paint than a thousand.
  const rest = useMemo(
    () => (dense ? <path className="faint" d={lines.map(({ path }) => path).join('')} /> : arrows(lines)),
    [lines, dense],
  );
  return (
    <ViewportPortal>
      <svg className="links" aria-hidden>
        <marker
          id="arrow"
          viewBox="0 0 8 8"
          refX="8"
          refY="4"
          markerWidth="8"
          markerHeight="8"
          markerUnits="userSpaceOnUse"
          orient="auto"
        >
          <polygon points="0,0 8,4 0,8" />
        </marker>
        {rest}
        <g className="lit">{arrows(lines.filter(({ from, to }) => from === lit || to === lit))}</g>
      </svg>
    </ViewportPortal>
  );
}

const arrows = (lines: LinkLine[]): ReactNode =>
  lines.map(({ path }, at) => <path key={at} d={path} markerEnd="url(#arrow)" />);
