import type { ReactNode } from 'react';
import logo from '../shell/logo.svg';

export function AuthFrame({ title, children }: { title: string; children: ReactNode }) {
  return (
    <main className="auth">
      <title>{`${title} · Runrate`}</title>
      <p className="brand">
        <img src={logo} alt="" /> Runrate
      </p>
      <div className="card stack">
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}
