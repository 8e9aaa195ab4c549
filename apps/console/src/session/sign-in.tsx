import { useState, type ReactNode, type SubmitEvent } from 'react';
import { routes } from '#contracts';
import { clientFor } from '../api/client.js';
import { useAction } from '../api/use-action.js';
import mark from '../mark.svg';
import { Failure } from '../ui/failure.js';
import { Field } from '../ui/field.js';
import { Notice } from '../ui/notice.js';
import { session } from './session.js';

export function SignIn({ endedBecause }: { endedBecause?: string }): ReactNode {
  const [text, setText] = useState('');
  const { run, busy, error } = useAction();
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const token = text.trim().replace(/^Bearer\s+|^.*#token=/i, '');
    run(async () => {
      if (!/^[\w-]+\.[\w-]+\.[\w-]*$/.test(token))
        throw new Error('That is not a token. One is a long line that starts with "eyJ".');
      await clientFor(token).call(routes.whoAmI);
      session.set({ token });
    });
  };
  return (
    <main className="sign-in">
      <title>Sign in · Bylaw</title>
      <form className="card stack" onSubmit={submit}>
        <img src={mark} alt="" width={40} height={40} />
        <h1>Sign in to Bylaw</h1>
        {error ? <Failure error={error} /> : endedBecause && <Notice tone="warn">{endedBecause}</Notice>}
        <Field label="Token">
          <input
            type="password"
            autoComplete="off"
            autoFocus
            required
            value={text}
            onChange={(event) => setText(event.target.value)}
          />
        </Field>
        <button className="button primary" aria-busy={busy}>
          Sign in
        </button>
        <p className="quiet small">
          Use a token from your identity provider, or make one with <code>bylaw token</code>. It stays in this tab.
        </p>
      </form>
    </main>
  );
}
