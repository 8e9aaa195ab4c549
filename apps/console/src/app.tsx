import type { ReactNode } from 'react';
import { SWRConfig } from 'swr';
import { session } from './session/session.js';
import { SignIn } from './session/sign-in.js';
import { useStored } from './session/stored.js';
import { Shell } from './shell/shell.js';
import { isRetryable } from './ui/failure.js';

const READING = {
  provider: () => new Map(),
  dedupingInterval: 200,
  shouldRetryOnError: isRetryable,
};

export function App(): ReactNode {
  const { token, provider, endedBecause } = useStored(session) ?? {};
  if (token === undefined) return <SignIn endedBecause={endedBecause} />;
  // Each sign-in has a cache of its own, so that nobody is shown what was read for another.
  return (
    <SWRConfig key={provider?.id ?? token} value={READING}>
      <Shell />
    </SWRConfig>
  );
}
