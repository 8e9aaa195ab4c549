import type { ReactNode } from 'react';
import { session } from './session/session.js';
import { SignIn } from './session/sign-in.js';
import { useStored } from './session/stored.js';

export function App(): ReactNode {
  const { token, endedBecause } = useStored(session) ?? {};
  if (token === undefined) return <SignIn endedBecause={endedBecause} />;
  return <button onClick={() => session.set(undefined)}>Sign out</button>;
}
