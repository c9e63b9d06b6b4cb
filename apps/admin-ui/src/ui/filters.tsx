import { Search } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import { useAddress } from '../navigation/use-address';
import { useShortcut } from '../navigation/use-shortcut';

const TYPING_PAUSE = 150;

/** Edits `search` in the address. `/` leads here, and the down arrow on to the first row. */
export function SearchBox({ label }: { label: string }): ReactNode {
  const address = useAddress();
  const input = useRef<HTMLInputElement>(null);
  const [draft, setDraft] = useState<string>();
  useShortcut({ key: '/' }, () => input.current?.select());

  const commit = useEffectEvent(() => {
    address.set({ search: draft });
    setDraft(undefined);
  });
  useEffect(() => {
    if (draft === undefined) return undefined;
    const timer = setTimeout(() => commit(), TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [draft]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'ArrowDown') return;
    event.preventDefault();
    document.querySelector<HTMLElement>('main [data-row] a')?.focus();
  }

  return (
    <div className="search">
      <Search />
      <input
        ref={input}
        type="search"
        aria-label={label}
        placeholder={label}
        spellCheck={false}
        maxLength={200}
        value={draft ?? address.get('search') ?? ''}
        onChange={(event) => setDraft(event.target.value)}
        onKeyDown={onKeyDown}
      />
      <kbd aria-hidden>/</kbd>
    </div>
  );
}

interface FilterProps {
  /** Its name in the address. */
  name: string;
  label: string;
  /** Values, or values with their labels. */
  choices: readonly (string | readonly [string, string])[];
}

const labelled = (choices: FilterProps['choices']): (readonly [string, string])[] =>
  choices.map((choice) => (typeof choice === 'string' ? [choice, choice] : choice));

export function SelectFilter({ name, label, choices }: FilterProps): ReactNode {
  const address = useAddress();
  const options = labelled(choices);
  const value =
    address.oneOf(
      name,
      options.map(([choice]) => choice),
    ) ?? '';
  return (
    <select
      aria-label={label}
      className={value ? 'chosen' : undefined}
      value={value}
      onChange={(event) => address.set({ [name]: event.target.value })}
    >
      <option value="">Any {label.toLowerCase()}</option>
      {options.map(([choice, text]) => (
        <option key={choice} value={choice}>
          {text}
        </option>
      ))}
    </select>
  );
}

/** A few choices, all in sight. The one whose value is `''` is the default. */
export function SegmentedFilter({ name, label, choices }: FilterProps): ReactNode {
  const address = useAddress();
  const options = labelled(choices);
  const value =
    address.oneOf(
      name,
      options.map(([choice]) => choice),
    ) ?? '';
  return (
    <div className="segmented" role="group" aria-label={label}>
      {options.map(([choice, text]) => (
        <button
          key={choice}
          type="button"
          aria-pressed={choice === value}
          onClick={() => address.set({ [name]: choice })}
        >
          {text}
        </button>
      ))}
    </div>
  );
}
