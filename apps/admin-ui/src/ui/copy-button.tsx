import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from './toasts';

export function CopyButton({ text, label }: { text: string; label: string }): ReactNode {
  // Browsers have no clipboard for a page that is served over plain HTTP from another machine.
  if (!isSecureContext) return null;
  const copy = (): void =>
    void navigator.clipboard.writeText(text).then(
      () => toast('good', 'Copied.'),
      () => toast('bad', 'The browser refused to copy. Select the text instead.'),
    );
  return (
    <button type="button" className="button quiet icon" aria-label={label} title={label} onClick={copy}>
      <Copy />
    </button>
  );
}
