import type { SchemaComparison, SchemaSnapshot, SchemaVersion, Table, View } from '@tenon/admin';
import { ArrowLeftRight, Equal } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { useAnswer } from '../../api/use-answer';
import { paths } from '../../navigation/paths';
import { plural, shortFingerprint } from '../../text/format';
import { Note } from '../../ui/badge';
import { TenantChips, VersionLink } from '../../ui/links';
import { Card, Page } from '../../ui/page';
import { Empty, Loaded } from '../../ui/states';
import { DifferenceList, SIGNS } from './difference-list';
import { pairParts, type Part, type PartPair } from './pair-parts';

const TABLES_AT_A_TIME = 25;

export function DriftPage({ from, to }: { from: string; to: string }): ReactNode {
  const params = { fingerprint: from, other: to };
  const comparison = useAnswer('GET /api/schemas/:fingerprint/diff/:other', { params }, { fixed: true });
  const versions = useAnswer('GET /api/schemas', { query: { limit: 1000 } }).data?.items;
  return (
    <Page
      title="Drift"
      parent={{ title: 'Schemas', href: paths.schemas() }}
      badges={
        comparison.data && <span className="muted">{plural(comparison.data.differences.length, 'difference')}</span>
      }
      actions={
        <Link className="button" href={paths.drift(to, from)}>
          <ArrowLeftRight /> Swap sides
        </Link>
      }
    >
      <div className="columns">
        <Side title="From" fingerprint={from} versions={versions} pathWith={(other) => paths.drift(other, to)} />
        <Side title="To" fingerprint={to} versions={versions} pathWith={(other) => paths.drift(from, other)} />
      </div>
      <Loaded from={comparison}>{(data) => <ChangedTables {...data} />}</Loaded>
    </Page>
  );
}

interface SideProps {
  title: string;
  fingerprint: string;
  versions: SchemaVersion[] | undefined;
  pathWith: (fingerprint: string) => string;
}

function Side({ title, fingerprint, versions, pathWith }: SideProps): ReactNode {
  const [, navigate] = useLocation();
  const version = versions?.find((other) => other.fingerprint === fingerprint);
  const choice = (
    <select
      aria-label={`${title} version`}
      value={fingerprint}
      onChange={({ target }) => navigate(pathWith(target.value))}
    >
      {!version && <option value={fingerprint}>{shortFingerprint(fingerprint)}</option>}
      {versions?.map((other) => (
        <option key={other.fingerprint} value={other.fingerprint}>
          {shortFingerprint(other.fingerprint)} · {plural(other.tenantCount, 'tenant')}
        </option>
      ))}
    </select>
  );
  return (
    <Card title={title} aside={choice}>
      <div className="row">
        <VersionLink fingerprint={fingerprint} />
        <Note text={version?.note ?? null} />
      </div>
      {version ? (
        <TenantChips fingerprint={fingerprint} ids={version.tenants} total={version.tenantCount} />
      ) : (
        versions && <p className="muted">No tenant is on this version now.</p>
      )}
    </Card>
  );
}

function ChangedTables({ from, to, differences }: SchemaComparison): ReactNode {
  const [shown, setShown] = useState(TABLES_AT_A_TIME);
  const names = [...new Set(differences.map(({ table }) => table))];
  if (names.length === 0)
    return (
      <Empty icon={Equal} title="These two do not differ">
        Choose another version on either side.
      </Empty>
    );

  const find = ({ tables, views }: SchemaSnapshot, name: string): Table | View | undefined =>
    [...tables, ...views].find((table) => table.name === name);
  return (
    <>
      {names.slice(0, shown).map((name) => {
        const own = differences.filter(({ table }) => table === name);
        return (
          <Card key={name} title={name} aside={plural(own.length, 'difference')} flush>
            <div className="card-body">
              <DifferenceList differences={own} />
            </div>
            <table className="side-by-side" aria-label={`${name} in both versions`}>
              <thead>
                <tr>
                  <th>{shortFingerprint(from.fingerprint)}</th>
                  <th>{shortFingerprint(to.fingerprint)}</th>
                </tr>
              </thead>
              <tbody>
                {pairParts(find(from, name), find(to, name), own).map((pair, at) => (
                  <tr key={at}>
                    <PartCell part={pair.from} change={pair.change} />
                    <PartCell part={pair.to} change={pair.change} />
                  </tr>
                ))}
              </tbody>
            </table>
          </Card>
        );
      })}
      {names.length > shown && (
        <button type="button" className="button" onClick={() => setShown(shown + TABLES_AT_A_TIME)}>
          Show more ({plural(names.length - shown, 'table')} left)
        </button>
      )}
    </>
  );
}

function PartCell({ part, change }: { part: Part | undefined; change: PartPair['change'] }): ReactNode {
  if (!part) return <td className="absent" />;
  return (
    <td className={change}>
      {change && (
        <b role="img" aria-label={change}>
          {SIGNS[change]}
        </b>
      )}
      {part.kind !== 'column' && (
        <span className="sql-keyword">{part.kind === 'primaryKey' ? 'primary key' : part.kind} </span>
      )}
      {part.name} <span className="muted">{part.text}</span>
    </td>
  );
}
