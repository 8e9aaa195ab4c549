import { Download as Icon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { IncomingFile } from '#client';
import { useAction } from '../api/use-action.js';
import { Failure } from './failure.js';

interface Props {
  readonly filename: string;
  /** A link would not do: it cannot carry the token. */
  readonly fetchFile: () => Promise<Pick<IncomingFile, 'bytes'>>;
  readonly children: ReactNode;
}

export function Download({ filename, fetchFile, children }: Props): ReactNode {
  const { run, busy, error } = useAction();
  const save = async (): Promise<void> => {
    const bytes = new Uint8Array(await (await fetchFile()).bytes());
    const href = URL.createObjectURL(new Blob([bytes], { type: 'application/octet-stream' }));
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
