import { useMutation, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, type SubmitEvent, useState } from 'react';
import { hasStatus, request } from '../api/request';
import { token } from '../api/token';
import { Callout } from '../ui/states';
import logo from './logo.svg';

export function SignIn({ refusal }: { refusal: Error }): ReactNode {
  const queries = useQueryClient();
  const [typed, setTyped] = useState('');
  const {
    mutate,
    error: lastTry,
    isPending,
  } = useMutation({
    mutationFn: () => {
      token.set(typed.trim());
      return request('GET /api/session', {});
    },
    onSuccess: () => void queries.resetQueries(),
  });

  const error = lastTry ?? (hasStatus(refusal, 429) && refusal);

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    if (!isPending) mutate();
  }

  return (
    <main className="alone">
      <form className="card sign-in" onSubmit={submit}>
        <img src={logo} alt="" width={40} height={40} />
        <h1>Sign in to Tenon</h1>
        <p className="muted">
          Open the link that <code>tenon admin</code> printed, or enter the value of <code>TENON_ADMIN_TOKEN</code>.
        </p>
        <label className="field">
          Token
          <input
            type="password"
            required
            autoFocus
            autoComplete="current-password"
            value={typed}
            onChange={(event) => setTyped(event.target.value)}
          />
        </label>
        {error && (
          <Callout tone="bad">
            {hasStatus(error, 401)
              ? 'That token was refused. An admin that makes its own has a new one each time it starts.'
              : error.message}
          </Callout>
        )}
        <button className="button primary" aria-disabled={isPending}>
          Sign in
        </button>
      </form>
    </main>
  );
}
