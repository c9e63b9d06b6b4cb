import { useVirtualizer } from '@tanstack/react-virtual';
import {
  type KeyboardEvent,
  memo,
  type MouseEvent,
  type ReactNode,
  useEffect,
  useEffectEvent,
  useRef,
  useState,
} from 'react';
import { flushSync } from 'react-dom';

export interface TableColumn<Row> {
  title: string;
  /** In place of the title. */
  header?: ReactNode;
  /** In pixels. With `grows`, it is the minimum width. */
  width: number;
  grows?: number;
  numeric?: boolean;
  sorted?: boolean;
  cell: (row: Row) => ReactNode;
}

interface DataTableProps<Row> {
  label: string;
  columns: TableColumn<Row>[];
  rows: readonly Row[];
  keyOf: (row: Row) => string;
  /** The key of the row to mark, which is brought into sight. */
  selected?: string;
  /** Called when the end of the rows comes near. */
  onNearEnd?: () => void;
}

const ROW_HEIGHT = 38;
const NEAR_END = 60;
const STEPS: Record<string, number> = {
  ArrowDown: 1,
  j: 1,
  ArrowUp: -1,
  k: -1,
  PageDown: 15,
  PageUp: -15,
  End: Infinity,
  Home: -Infinity,
};

/**
 * A table of any length: only the rows in sight are in the document. A row stands for its first link, which a click
 * follows and the arrow keys move to.
 */
export function DataTable<Row>({ label, columns, rows, keyOf, selected, onNearEnd }: DataTableProps<Row>): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const [focusedKey, setFocusedKey] = useState<string>();
  const indexOf = (key?: string): number => (key === undefined ? -1 : rows.findIndex((row) => keyOf(row) === key));
  const focused = indexOf(focusedKey);

  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    // The header lies above the rows, and pushes them down by its height.
    scrollPaddingEnd: ROW_HEIGHT * 2,
    overscan: 8,
  });
  const inSight = virtualizer.getVirtualItems().map(({ index }) => index);
  // The row with the focus stays in the document, or scrolling would take the focus away.
  const shown = focused < 0 || inSight.includes(focused) ? inSight : [...inSight, focused].sort((a, b) => a - b);

  const revealSelected = useEffectEvent(() => {
    const index = indexOf(selected);
    if (index >= 0) virtualizer.scrollToIndex(index);
  });
  useEffect(() => revealSelected(), [selected]);

  const nearEnd = (inSight.at(-1) ?? 0) >= rows.length - NEAR_END;
  useEffect(() => {
    if (nearEnd) onNearEnd?.();
  }, [nearEnd, onNearEnd]);

  function moveFocus(event: KeyboardEvent, from: number): void {
    const step = STEPS[event.key];
    if (!step || event.ctrlKey || event.metaKey || event.altKey || (event.target as Element).closest('dialog')) return;
    event.preventDefault();
    const to = Math.min(Math.max(from + step, 0), rows.length - 1);
    flushSync(() => setFocusedKey(keyOf(rows[to]!)));
    scroller.current?.querySelector<HTMLElement>(`[data-row="${to}"] a`)?.focus();
  }

  const gridTemplateColumns = columns
    .map(({ width, grows }) => (grows ? `minmax(${width}px, ${grows}fr)` : `${width}px`))
    .join(' ');
  const minWidth = columns.reduce((sum, { width }) => sum + width, 0);

  return (
    <div className="data-table" ref={scroller}>
      <div role="table" aria-label={label} aria-rowcount={rows.length + 1} style={{ minWidth }}>
        <div role="row" aria-rowindex={1} className="data-head" style={{ gridTemplateColumns }}>
          {columns.map(({ title, header, numeric, sorted }) => (
            <div
              key={title}
              role="columnheader"
              aria-sort={sorted ? 'descending' : undefined}
              className={numeric ? 'numeric' : undefined}
            >
              {header ?? title}
            </div>
          ))}
        </div>
        <div role="rowgroup" style={{ height: virtualizer.getTotalSize() }}>
          {shown.map((index) => {
            const row = rows[index]!;
            const key = keyOf(row);
            return (
              <div
                key={key}
                role="row"
                aria-rowindex={index + 2}
                data-row={index}
                className={key === selected ? 'data-row selected' : 'data-row'}
                style={{ gridTemplateColumns, height: ROW_HEIGHT, top: index * ROW_HEIGHT }}
                onClick={followFirstLink}
                onFocus={() => setFocusedKey(key)}
                onKeyDown={(event) => moveFocus(event, index)}
              >
                <Cells row={row} columns={columns} />
              </div>
            );
          })}
        </div>
      </div>
    </div>
  );
}

function RowCells<Row>({ row, columns }: { row: Row; columns: TableColumn<Row>[] }): ReactNode {
  return columns.map(({ title, numeric, cell }) => (
    <div key={title} role="cell" className={numeric ? 'numeric' : undefined}>
      {cell(row)}
    </div>
  ));
}

/** Scrolling then draws only the rows that come into sight. */
const Cells = memo(RowCells) as typeof RowCells;

function followFirstLink({ target, currentTarget }: MouseEvent): void {
  const selectsText = getSelection()?.type === 'Range';
  if (!selectsText && !(target as Element).closest('a, button, dialog')) currentTarget.querySelector('a')?.click();
}
