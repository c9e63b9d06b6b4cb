import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/jetbrains-mono/wght.css';
import './styles/index.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { queryClient } from './api/query-client';
import { adoptTokenInAddress } from './api/token';
import { AdminRouter } from './navigation/admin-router';
import { App } from './shell/app';
import { applyTheme, savedTheme } from './shell/theme';

applyTheme(savedTheme());
adoptTokenInAddress();
// Pasting the sign-in link into an open tab changes only the fragment, which loads no page.
addEventListener('hashchange', () => {
  if (adoptTokenInAddress()) void queryClient.resetQueries();
});

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <AdminRouter>
        <App />
      </AdminRouter>
    </QueryClientProvider>
  </StrictMode>,
);
