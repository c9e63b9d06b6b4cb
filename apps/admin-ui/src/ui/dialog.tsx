import { type ReactNode, useLayoutEffect, useRef } from 'react';

interface DialogProps {
  title: string;
  /** Leaves out the heading and the padding. */
  bare?: boolean;
  onClose: () => void;
  children: ReactNode;
}

/** Open while it is rendered. The browser keeps the focus inside, closes it on Escape and gives the focus back. */
export function Dialog({ title, bare, onClose, children }: DialogProps): ReactNode {
  const ref = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = ref.current!;
    dialog.showModal();
    return () => dialog.close();
  }, []);
  return (
    <dialog
      ref={ref}
      aria-label={title}
      onCancel={onClose}
      onMouseDown={(event) => event.target === ref.current && onClose()}
    >
      {bare ? (
        children
      ) : (
        <div className="dialog-body">
          <h2>{title}</h2>
          {children}
        </div>
      )}
    </dialog>
  );
}
