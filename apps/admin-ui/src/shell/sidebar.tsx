import { useQueryClient } from '@tanstack/react-query';
import { LogOut, Monitor, Moon, Search, Sun } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { useSession } from '../api/session';
import { token } from '../api/token';
import { useShortcut } from '../navigation/use-shortcut';
import { Badge } from '../ui/badge';
import { GoTo } from './go-to';
import logo from './logo.svg';
import { SECTIONS } from './sections';
import { applyTheme, savedTheme, type Theme, THEMES } from './theme';

export function Sidebar(): ReactNode {
  const { version, access } = useSession();
  const [path] = useLocation();
  const [goingTo, setGoingTo] = useState(false);
  useShortcut({ key: 'k', command: true }, () => setGoingTo(!goingTo));
  const section = `/${path.split('/')[1]}`;

  return (
    <header className="sidebar">
      <div className="brand">
        <img src={logo} alt="" width={24} height={24} />
        <b>Tenon</b>
        <span className="muted">{version}</span>
      </div>
      <button type="button" className="button go-to-button" onClick={() => setGoingTo(true)}>
        <Search /> Go to… <kbd aria-hidden>{navigator.userAgent.includes('Mac') ? '⌘' : 'Ctrl'} K</kbd>
      </button>
      <nav aria-label="Sections">
        {SECTIONS.map(({ title, href, icon: Icon }) => (
          <Link key={href} href={href} aria-current={href === section ? 'page' : undefined}>
            <Icon />
            {title}
          </Link>
        ))}
      </nav>
      <div className="sidebar-end">
        {access === 'read-only' && <Badge tone="warn">read-only</Badge>}
        <ThemeSwitch />
        {token.get() !== null && <SignOut />}
      </div>
      {goingTo && <GoTo onClose={() => setGoingTo(false)} />}
    </header>
  );
}

const THEME_ICONS = { system: <Monitor />, light: <Sun />, dark: <Moon /> };

function ThemeSwitch(): ReactNode {
  const [chosen, setChosen] = useState(savedTheme);
  function choose(theme: Theme): void {
    applyTheme(theme);
    setChosen(theme);
  }
  return (
    <div className="segmented" role="group" aria-label="Theme">
      {THEMES.map((theme) => (
        <button
          key={theme}
          type="button"
          aria-label={`Use the ${theme} theme`}
          title={`Use the ${theme} theme`}
          aria-pressed={theme === chosen}
          onClick={() => choose(theme)}
        >
          {THEME_ICONS[theme]}
        </button>
      ))}
    </div>
  );
}

function SignOut(): ReactNode {
  const queries = useQueryClient();
  function signOut(): void {
    token.set(null);
    void queries.resetQueries();
  }
  return (
    <button type="button" className="button quiet icon" aria-label="Sign out" title="Sign out" onClick={signOut}>
      <LogOut />
    </button>
  );
}
