import { Download as Icon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { IncomingFile } from '#client';
import { useAction } from '../api/use-action.js';
import { Failure } from './failure.js';

interface Props {
  readonly filename: string;
  /** A link would not do: it cannot carry the token. */
  readonly read: () => Promise<IncomingFile | string> | string;
  readonly children: ReactNode;
}

export function Download({ filename, read, children }: Props): ReactNode {
  const { run, busy, error } = useAction();
  const save = async (): Promise<void> => {
    const file = await read();
    const content = typeof file === 'string' ? file : new Uint8Array(await file.bytes());
    const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
    Object.assign(document.createElement('a'), { href, download: filename }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  return (
    <>
      <button className="button" aria-busy={busy} onClick={() => run(save)}>
        <Icon /> {children}
      </button>
      <Failure error={error} />
    </>
  );
}
