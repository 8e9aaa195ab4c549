import { useState, type ReactNode, type SubmitEvent } from 'react';
import { routes } from '#contracts';
import { clientFor } from '../api/client.js';
import { useAction } from '../api/use-action.js';
import { useAnswer } from '../api/use-answer.js';
import mark from '../mark.svg';
import { Failure } from '../ui/failure.js';
import { Field } from '../ui/field.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { startSignIn } from './provider.js';
import { session } from './session.js';

export function SignIn({ endedBecause }: { endedBecause?: string }): ReactNode {
  const options = useAnswer(routes.signInOptions, {});
  return (
    <main className="sign-in">
      <title>Sign in · Bylaw</title>
      <div className="card stack">
        <img src={mark} alt="" width={40} height={40} />
        <h1>Sign in to Bylaw</h1>
        {endedBecause && <Notice tone="warn">{endedBecause}</Notice>}
        <Loaded answer={options}>{({ provider }) => (provider ? <ByProvider /> : <ByToken isOnlyWay />)}</Loaded>
      </div>
    </main>
  );
}

function ByProvider(): ReactNode {
  const { run, busy, error } = useAction();
  return (
    <>
      <Failure error={error} />
      <button className="button primary" autoFocus aria-busy={busy} onClick={() => run(startSignIn)}>
        Sign in with your company account
      </button>
      <details className="more">
        <summary>Use a token</summary>
        <ByToken />
      </details>
    </>
  );
}

function ByToken({ isOnlyWay = false }: { isOnlyWay?: boolean }): ReactNode {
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
    <form className="stack" onSubmit={submit}>
      <Failure error={error} />
      <Field label="Token">
        <input
          type="password"
          autoComplete="off"
          autoFocus={isOnlyWay}
          required
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
      </Field>
      <button className={isOnlyWay ? 'button primary' : 'button'} aria-busy={busy}>
        Sign in
      </button>
      <p className="quiet small">
        Use a token from your identity provider, or make one with <code>bylaw token</code>. It stays in this tab.
      </p>
    </form>
  );
}
