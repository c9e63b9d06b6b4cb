import { Building2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useAnswer } from '../api/use-answer';
import { paths } from '../navigation/paths';
import { useAddress } from '../navigation/use-address';
import { ENGINE_NAMES, plural, shortFingerprint } from '../text/format';
import { Page, Tabs } from '../ui/page';
import { Loaded } from '../ui/states';
import { SchemaExplorer } from './schema-explorer';

export function SchemaPage({ fingerprint }: { fingerprint: string }): ReactNode {
  const schema = useAnswer('GET /api/schemas/:fingerprint', { params: { fingerprint } }, { fixed: true });
  const address = useAddress();
  const view = address.oneOf('view', ['diagram']);
  return (
    <Page
      title={shortFingerprint(fingerprint)}
      parent={{ title: 'Schemas', href: paths.schemas() }}
      badges={
        schema.data && (
          <span className="muted">
            {ENGINE_NAMES[schema.data.engine]} · {plural(schema.data.tables.length, 'table')}
          </span>
        )
      }
      actions={
        <Link className="button" href={paths.tenants({ fingerprint })}>
          <Building2 /> Its tenants
        </Link>
      }
      fills
    >
      <Tabs
        label="Views of the schema"
        tabs={[
          { title: 'Tables', href: address.with({ view: undefined }), current: !view },
          { title: 'Diagram', href: address.with({ view: 'diagram' }), current: !!view },
        ]}
      />
      <Loaded from={schema}>{(snapshot) => <SchemaExplorer snapshot={snapshot} />}</Loaded>
    </Page>
  );
}
