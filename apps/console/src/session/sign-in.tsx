import { useState, type ReactNode, type SubmitEvent } from 'react';
import { routes } from '#contracts';
import { clientFor } from '../api/client.js';
import { session } from './session.js';

export function SignIn({ endedBecause }: { endedBecause?: string }): ReactNode {
  const [token, setToken] = useState('');
  const [fault, setFault] = useState(endedBecause);
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    clientFor(token)
      .call(routes.whoAmI)
      .then(
        () => session.set({ token }),
        (error: unknown) => setFault(String(error)),
      );
  };
  return (
    <form onSubmit={submit}>
      <h1>Sign in to Bylaw</h1>
      <p role="alert">{fault}</p>
      <label>
        Token <input type="password" value={token} onChange={(event) => setToken(event.target.value.trim())} />
      </label>
      <button>Sign in</button>
    </form>
  );
}
