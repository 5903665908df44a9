import { Controller, Get, Header, Param } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { Public } from '#libs/access';
import { notFound, PAGE_STYLE } from '#libs/http';
import { quoted } from '#libs/records';
import { MIN_PASSWORD_LENGTH } from './auth.dto';

const input = (label: string, name: string, type: string, autocomplete: string, rules = 'required'): string =>
  `<label>${label}<input name="${name}" type="${type}" autocomplete="${autocomplete}" ${rules}></label>`;

const EMAIL = input('Mail address', 'email', 'email', 'username');
const NAMES =
  input('First name', 'first_name', 'text', 'given-name', '') +
  input('Last name', 'last_name', 'text', 'family-name', '');
const newPassword = (label: string): string =>
  input(`${label} (${MIN_PASSWORD_LENGTH} characters or more)`, 'password', 'password', 'new-password');

/** Each is posted, as JSON, to the route of its own name. */
const FORMS = new Map([
  ['sign-in', ['Sign in', EMAIL + input('Password', 'password', 'password', 'current-password')]],
  ['setup', ['Become the owner', NAMES + EMAIL + newPassword('Password')]],
  ['accept-invitation', ['Join the workspace', NAMES + newPassword('Your password, or a new one')]],
  ['forgot-password', ['Mail me a reset link', EMAIL]],
  ['reset-password', ['Set a new password', newPassword('Password')]],
]);

/** The token follows the #, which browsers send to no server and no proxy's log. */
const SCRIPT = `
const form = document.querySelector('form');
const outcome = document.querySelector('[role=status]');
form.addEventListener('submit', async (event) => {
  event.preventDefault();
  const fields = Object.fromEntries([...new FormData(form)].filter(([, value]) => value));
  if (location.hash) fields.token = location.hash.slice(1);
  try {
    const response = await fetch(location.pathname, { method: 'POST', body: JSON.stringify(fields) });
    const answer = await response.json();
    outcome.textContent = answer.message ?? 'You are signed in as ' + answer.email + '.';
    form.hidden = response.ok;
  } catch {
    outcome.textContent = 'The server cannot be reached.';
  }
});`;

@ApiExcludeController()
@Public()
@Controller('auth')
export class AuthPagesController {
  @Get('form.js')
  @Header('content-type', 'text/javascript; charset=utf-8')
  script(): string {
    return SCRIPT;
  }

  @Get(':form')
  @Header('content-type', 'text/html; charset=utf-8')
  page(@Param('form') name: string): string {
    const [title, inputs] = FORMS.get(name) ?? [];
    if (!title) throw notFound(`There is no page ${quoted(name)}`);
    return `<!doctype html>
<html lang="en">
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${title} · Runrate</title>
  <style>${PAGE_STYLE} main { max-width: 24rem }</style>
  <main>
    <h1>Runrate</h1>
    <form method="post">${inputs}<button>${title}</button></form>
    <p role="status"></p>
    <p><a href="/auth/forgot-password">Forgot your password?</a> · <a href="/docs">API reference</a></p>
  </main>
  <script src="/auth/form.js"></script>
</html>`;
  }
}
