import { useMutation } from '@tanstack/react-query';
import type { NewTenant, PlacementKind } from '@tenon/admin';
import { LoaderCircle } from 'lucide-react';
import { type ReactNode, type SubmitEvent, useState } from 'react';
import { useLocation } from 'wouter';
import { request } from '../api/request';
import { useSession } from '../api/session';
import { paths } from '../navigation/paths';
import { ENGINE_NAMES } from '../text/format';
import { Dialog } from '../ui/dialog';
import { Callout } from '../ui/states';
import { toast } from '../ui/toasts';
import { PLACEMENT_KINDS, PLACEMENTS } from './tenant-words';

export function AddTenant({ onClose }: { onClose: () => void }): ReactNode {
  const { servers } = useSession();
  const [, navigate] = useLocation();
  const [typed, setTyped] = useState({
    id: '',
    server: servers[0]?.name ?? '',
    placement: '',
    database: '',
    schema: '',
  });
  const { mutate, error, isPending } = useMutation({
    mutationFn: (body: NewTenant) => request('POST /api/tenants', { body }),
    onSuccess: ({ id }) => toast('good', `${id} is ready.`),
  });

  const server = servers.find(({ name }) => name === typed.server);
  const kinds = PLACEMENT_KINDS.filter((kind) => kind !== 'schema' || server?.schemas);
  const placement: PlacementKind = kinds.find((kind) => kind === typed.placement) ?? 'database';
  const inFiles = server?.engine === 'sqlite';
  const id = typed.id.trim();
  const ownDatabase = id && inFiles ? `${id}.db` : id;

  const field = (
    name: keyof typeof typed,
  ): { value: string; onChange: (event: { target: { value: string } }) => void } => ({
    value: typed[name],
    onChange: ({ target }) => setTyped({ ...typed, [name]: target.value }),
  });

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    if (isPending) return;
    const tenant: NewTenant = {
      id,
      server: typed.server,
      database: typed.database.trim() || (placement === 'database' ? ownDatabase : undefined),
      schema: placement === 'schema' ? typed.schema.trim() || id : undefined,
      shared: placement === 'shared' || undefined,
    };
    mutate(tenant, { onSuccess: () => navigate(paths.tenant(id), { replace: true }) });
  }

  return (
    <Dialog title="Add a tenant" onClose={onClose}>
      <form onSubmit={submit} spellCheck={false} autoComplete="off">
        <label className="field">
          Id
          <input required {...field('id')} />
        </label>
        <label className="field">
          Server
          <select {...field('server')}>
            {servers.map(({ name, engine }) => (
              <option key={name} value={name}>
                {name} ({ENGINE_NAMES[engine]})
              </option>
            ))}
          </select>
        </label>
        <label className="field">
          Placement
          <select {...field('placement')} value={placement}>
            {kinds.map((kind) => (
              <option key={kind} value={kind}>
                {PLACEMENTS[kind]}
              </option>
            ))}
          </select>
        </label>
        <label className="field">
          {inFiles ? 'File' : 'Database'}
          <input
            required={inFiles && placement === 'shared'}
            placeholder={
              placement === 'database' ? ownDatabase : inFiles ? undefined : "The one in the server's settings"
            }
            {...field('database')}
          />
        </label>
        {placement === 'schema' && (
          <label className="field">
            Schema
            <input placeholder={id} {...field('schema')} />
          </label>
        )}
        {error && <Callout tone="bad">{error.message}</Callout>}
        <footer>
          <button type="button" className="button" onClick={onClose}>
            Cancel
          </button>
          <button className="button primary" aria-disabled={isPending}>
            {isPending ? (
              <>
                <LoaderCircle className="spin" /> Provisioning
              </>
            ) : (
              'Add tenant'
            )}
          </button>
        </footer>
      </form>
    </Dialog>
  );
}
