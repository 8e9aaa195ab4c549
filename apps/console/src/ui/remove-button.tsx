import { X } from 'lucide-react';
import type { ReactNode } from 'react';

export function RemoveButton({ what, onClick }: { what: string; onClick: () => void }): ReactNode {
  return (
    <button type="button" className="button bare" aria-label={`Remove ${what}`} onClick={onClick}>
      <X />
    </button>
  );
}
