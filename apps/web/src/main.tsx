import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { BrowserRouter, Navigate, Route, Routes } from 'react-router';
import { adoptKeyFromAddress } from './api/credentials';
import { queryClient } from './api/reads';
import { AcceptInvitation, ForgotPassword, ResetPassword, Setup, SignIn } from './session/auth-pages';
import { SignedIn } from './session/signed-in';
import { Shell } from './shell/shell';
import { applyTheme } from './shell/theme';
import '@fontsource-variable/inter/wght.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/shell.css';
import './styles/content.css';
import './styles/tables.css';

adoptKeyFromAddress();
// Opening such a link in a tab that already shows the dashboard loads no page.
addEventListener('hashchange', () => adoptKeyFromAddress() && location.reload());
applyTheme();

const dashboard = (
  <SignedIn>
    <Shell />
  </SignedIn>
);

createRoot(document.getElementById('root') as HTMLElement).render(
  <QueryClientProvider client={queryClient}>
    <BrowserRouter>
      <Routes>
        <Route path="/auth/sign-in" element={<SignIn />} />
        <Route path="/auth/setup" element={<Setup />} />
        <Route path="/auth/accept-invitation" element={<AcceptInvitation />} />
        <Route path="/auth/forgot-password" element={<ForgotPassword />} />
        <Route path="/auth/reset-password" element={<ResetPassword />} />
        <Route path="/app/*" element={dashboard} />
        <Route path="*" element={<Navigate replace to={`/app${location.search}`} />} />
      </Routes>
    </BrowserRouter>
  </QueryClientProvider>,
);
