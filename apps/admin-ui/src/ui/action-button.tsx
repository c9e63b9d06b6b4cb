import { useMutation, useQueryClient } from '@tanstack/react-query';
import { LoaderCircle, type LucideIcon } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useSession } from '../api/session';
import { Dialog } from './dialog';
import { toast } from './toasts';

export const READ_ONLY = 'This needs full access, and yours is read-only.';

interface ActionButtonProps {
  icon: LucideIcon;
  label: string;
  /** What it does, in a sentence. */
  hint?: string;
  look?: 'primary' | 'small' | 'icon';
  /** Why it cannot be done now. */
  unavailable?: string | false;
  /** A confirmation to ask for first. */
  confirm?: { title: string; text: string };
  /** Resolves to the message to show on success. */
  act: () => Promise<string>;
}

const LOOKS = { primary: 'button primary', small: 'button small', icon: 'button quiet icon' };

/** A button that changes something on the server, says how that went, and refreshes what is shown. */
export function ActionButton({
  icon: Icon,
  label,
  hint,
  look,
  unavailable,
  confirm,
  act,
}: ActionButtonProps): ReactNode {
  const queries = useQueryClient();
  const obstacle = useSession().access === 'read-only' ? READ_ONLY : unavailable;
  const [asking, setAsking] = useState(false);
  const { mutate, isPending } = useMutation({
    mutationFn: act,
    onSuccess: (news) => toast('good', news),
    onError: (error) => toast('bad', error.message),
    onSettled: () => void queries.invalidateQueries(),
  });

  function press(): void {
    if (obstacle || isPending) return;
    if (confirm) setAsking(true);
    else mutate();
  }

  function agree(): void {
    setAsking(false);
    mutate();
  }

  return (
    <>
      {/* A button that is `disabled` would lose the focus, and could not tell the keyboard's user why. */}
      <button
        type="button"
        className={look ? LOOKS[look] : 'button'}
        aria-label={look === 'icon' ? label : undefined}
        aria-disabled={Boolean(obstacle) || isPending}
        title={obstacle || hint}
        onClick={press}
      >
        {isPending ? <LoaderCircle className="spin" /> : <Icon />}
        {look !== 'icon' && label}
      </button>
      {asking && confirm && (
        <Dialog title={confirm.title} onClose={() => setAsking(false)}>
          <p>{confirm.text}</p>
          <footer>
            <button type="button" className="button" onClick={() => setAsking(false)}>
              Cancel
            </button>
            <button type="button" className="button primary" onClick={agree}>
              {label}
            </button>
          </footer>
        </Dialog>
      )}
    </>
  );
}
