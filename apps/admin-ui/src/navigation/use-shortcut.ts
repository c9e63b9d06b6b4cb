import { useEffect, useEffectEvent } from 'react';

/** `key` alone acts outside fields and dialogs. With `command`, it is held with Ctrl or ⌘ and acts anywhere. */
export function useShortcut({ key, command = false }: { key: string; command?: boolean }, act: () => void): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    if (event.key !== key || event.altKey || (event.ctrlKey || event.metaKey) !== command) return;
    if (!command && (event.target as Element).closest('input, select, textarea, dialog')) return;
    event.preventDefault();
    act();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKeyDown(event);
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);
}
