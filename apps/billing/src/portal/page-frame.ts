import { randomUUID } from 'node:crypto';
import { PAGE_STYLE } from '#platform/http';
import { Html, html } from './html';
import type { PortalSession } from './portal-session';

const STYLE = new Html(`${PAGE_STYLE}
h2 { font-size: 1.1rem; margin: 2rem 0 .6rem; padding-top: 1rem; border-top: 1px solid var(--line) }
.row { display: flex; flex-wrap: wrap; gap: .5rem; align-items: center; margin: .6rem 0 }
.row > span:first-child { flex: 1 1 12rem }
.row form { display: flex; flex-wrap: wrap; gap: .5rem; max-width: 100% }
.row select { width: auto; max-width: 100% }
.grid { display: grid; grid-template-columns: repeat(auto-fit, minmax(14rem, 1fr)); column-gap: 1rem }
.quiet button { color: inherit; background: none; outline: 1px solid #888; outline-offset: -1px }
.quiet button:focus-visible { outline: 2px solid var(--accent) }
small { opacity: .8 }
table { width: 100%; border-collapse: collapse; margin-bottom: 1rem }
td, th { padding: .35rem 0; text-align: left; border-bottom: 1px solid var(--line) }
td:last-child { text-align: right; white-space: nowrap }`);

export function page(title: string, body: Html): string {
  return html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" />
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <meta name="robots" content="noindex" />
      <title>${title}</title>
      <style>
        ${STYLE}
      </style>
      <main>
        <h1>${title}</h1>
        ${body}
      </main>
    </html>`.markup;
}

export function addressOf({ token }: PortalSession, path = ''): string {
  return `/billing${path}?session=${token}`;
}

/** Its key makes a double click or a reload count once. */
export function form(
  session: PortalSession,
  deed: string,
  fields: Record<string, string>,
  button: string,
  inputs?: Html,
): Html {
  const hidden = Object.entries({ ...fields, key: randomUUID() }).map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}" />`,
  );
  return html`<form method="post" action="${addressOf(session, `/${deed}`)}">
    ${hidden}${inputs}<button>${button}</button>
  </form>`;
}

export function backLink(session: PortalSession): Html {
  return html`<p><a href="${addressOf(session)}">Back to your billing</a></p>`;
}
