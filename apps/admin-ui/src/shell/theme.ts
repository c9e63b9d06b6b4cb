import { storedValue } from '../api/stored-value';

export const THEMES = ['system', 'light', 'dark'] as const;
export type Theme = (typeof THEMES)[number];

const stored = storedValue('theme');

export const savedTheme = (): Theme => THEMES.find((theme) => theme === stored.get()) ?? 'system';

export function applyTheme(theme: Theme): void {
  document.documentElement.dataset.theme = theme;
  stored.set(theme === 'system' ? null : theme);
}
