import { useState } from 'react';
import { useSWRConfig } from 'swr';

export interface Action {
  readonly busy: boolean;
  readonly error: unknown;
  readonly run: (work: () => Promise<unknown>) => void;
}

/** Something that the user sets off. Whether or not it works, all that is on the page is then read again. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false, error: undefined });
  const { mutate } = useSWRConfig();
  const run = (work: () => Promise<unknown>): void => {
    if (state.busy) return;
    setState({ busy: true, error: undefined });
    void work()
      .then(
        () => setState({ busy: false, error: undefined }),
        (error: unknown) => setState({ busy: false, error }),
      )
      .then(() => mutate(() => true));
  };
  return { ...state, run };
}
