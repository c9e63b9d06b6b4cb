import {
  Activity,
  Building2,
  Database,
  GitCommitVertical,
  LayoutDashboard,
  ListChecks,
  SquareTerminal,
} from 'lucide-react';
import { paths } from '../navigation/paths';

export const SECTIONS = [
  { title: 'Overview', href: paths.overview(), icon: LayoutDashboard },
  { title: 'Tenants', href: paths.tenants(), icon: Building2 },
  { title: 'Schemas', href: paths.schemas(), icon: Database },
  { title: 'Profiles', href: paths.profiles(), icon: Activity },
  { title: 'Statements', href: paths.statements(), icon: SquareTerminal },
  { title: 'Jobs', href: paths.jobs(), icon: ListChecks },
  { title: 'Migrations', href: paths.migrations(), icon: GitCommitVertical },
];
