import { useState, type ClipboardEvent, type KeyboardEvent, type ReactNode } from 'react';

interface Props {
  readonly label: string;
  readonly text: string;
  readonly fault?: string;
  readonly onCommit: (text: string) => void;
  /** For more than one cell. */
  readonly onPaste: (text: string) => void;
}

const MOVES: Readonly<Record<string, 'previousElementSibling' | 'nextElementSibling' | undefined>> = {
  ArrowUp: 'previousElementSibling',
  ArrowDown: 'nextElementSibling',
  Enter: 'nextElementSibling',
};

/** It changes the draft when it is left, since each change has the whole text parsed. */
export function CellInput({ label, text, fault, onCommit, onPaste }: Props): ReactNode {
  const [typed, setTyped] = useState<string>();
  const commit = (): void => {
    if (typed !== undefined && typed !== text) onCommit(typed);
    setTyped(undefined);
  };
  const move = (event: KeyboardEvent<HTMLInputElement>): void => {
    if (event.key === 'Escape') setTyped(undefined);
    const [direction, cell] = [MOVES[event.key], event.currentTarget.closest('td')];
    if (!direction || !cell || event.nativeEvent.isComposing) return;
    event.preventDefault();
    const next = cell.parentElement?.[direction]?.children[cell.cellIndex]?.querySelector('input');
    if (next) next.focus();
    else commit();
  };
  const paste = (event: ClipboardEvent): void => {
    const pasted = event.clipboardData.getData('text/plain');
    // A spreadsheet ends even a single cell with a line break.
    if (!/[\t\n]/.test(pasted)) return;
    event.preventDefault();
    setTyped(undefined);
    onPaste(pasted);
  };
  return (
    <input
      aria-label={label}
      aria-invalid={fault !== undefined}
      title={fault}
      size={1}
      autoComplete="off"
      spellCheck={false}
      value={typed ?? text}
      onChange={({ target }) => setTyped(target.value)}
      onFocus={({ target }) => target.select()}
      onBlur={commit}
      onKeyDown={move}
      onPaste={paste}
    />
  );
}
