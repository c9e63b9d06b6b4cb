import type { StatementShape } from '@tenon/admin';
import { type ReactNode, type SubmitEvent, useState } from 'react';
import { useAnswer } from '../api/use-answer';
import { useAddress } from '../navigation/use-address';
import { ENGINE_NAMES } from '../text/format';
import { CopyButton } from '../ui/copy-button';
import { TenantLink } from '../ui/links';
import { Card } from '../ui/page';
import { Callout, Loaded } from '../ui/states';

export function PlanCard({ shape }: { shape: StatementShape }): ReactNode {
  const address = useAddress();
  const [typed, setTyped] = useState(address.get('tenant') ?? '');
  if (!shape.explainable)
    return (
      <Card title="Plan">
        <p className="muted">Only a SELECT whose whole text is known can be planned.</p>
      </Card>
    );

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    address.set({ plan: 'shown', tenant: typed.trim() });
  }

  const form = (
    <form className="row" onSubmit={submit}>
      <input
        aria-label="Tenant to plan for"
        list="costliest"
        placeholder="The costliest tenant"
        spellCheck={false}
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
      />
      <datalist id="costliest">
        {shape.tenants.map(({ id }) => (
          <option key={id} value={id} />
        ))}
      </datalist>
      <button className="button">Show the plan</button>
    </form>
  );
  return (
    <Card title="Plan" aside={form}>
      {address.get('plan') ? (
        <PlanText id={shape.id} tenant={address.get('tenant')} />
      ) : (
        <p className="muted">Asks a tenant's database how it would run this statement. The statement is never run.</p>
      )}
    </Card>
  );
}

function PlanText({ id, tenant }: { id: string; tenant: string | undefined }): ReactNode {
  const plan = useAnswer('GET /api/statements/:id/plan', { params: { id }, query: { tenant } });
  return (
    <Loaded from={plan}>
      {({ tenant: planned, engine, lines, caveat }) => (
        <>
          <p className="muted">
            How {ENGINE_NAMES[engine]} would run it for <TenantLink id={planned} />:
          </p>
          <div className="code-block">
            <pre className="plan" tabIndex={0}>
              {lines.join('\n')}
            </pre>
            <CopyButton text={lines.join('\n')} label="Copy the plan" />
          </div>
          {caveat && <Callout tone="info">{caveat}</Callout>}
        </>
      )}
    </Loaded>
  );
}
