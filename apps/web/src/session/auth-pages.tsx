import { useState } from 'react';
import { Link, useLocation } from 'react-router';
import { api, bodyOf, type Schemas } from '../api/client';
import { apiKey } from '../api/credentials';
import { hasStatus } from '../api/failure';
import { read } from '../api/reads';
import { TextField } from '../forms/fields';
import { Form } from '../forms/form';
import type { FormValues } from '../forms/form-values';
import { Notice } from '../ui/notice';
import { AuthFrame } from './auth-frame';
import { startAfresh } from './session';

const NEW_PASSWORD = { name: 'password', type: 'password', autoComplete: 'new-password', required: true };
const PASSWORD_RULE = '12 characters or more';

/** A sign-in form at a report's address leads back to that report. */
function enter(): void {
  startAfresh(location.pathname.startsWith('/app') ? location.pathname + location.search : '/app');
}

async function enterAsPerson(call: () => Promise<unknown>): Promise<void> {
  apiKey.forget();
  await call();
  enter();
}

async function enterWithKey(key: string): Promise<void> {
  apiKey.set(key);
  try {
    await read('/profile');
  } catch (error) {
    apiKey.forget();
    if (!hasStatus(error, 403)) throw error;
    throw new Error(`${error.message} (The dashboard needs a key with the scope profile.read.)`, {
      cause: error,
    });
  }
  enter();
}

/** The token follows the #, which browsers send to no server and no proxy's log. */
const useToken = () => useLocation().hash.slice(1);

const newcomer = (form: FormValues, token: string): Schemas['Acceptance'] => ({
  token,
  password: form.exact('password'),
  first_name: form.optional('first_name'),
  last_name: form.optional('last_name'),
});

const EmailField = () => (
  <TextField label="Mail address" name="email" type="email" autoComplete="username" required />
);

const NameFields = () => (
  <div className="field-row">
    <TextField label="First name" name="first_name" autoComplete="given-name" />
    <TextField label="Last name" name="last_name" autoComplete="family-name" />
  </div>
);

export function SignIn({ keyWasRefused = false }) {
  const [withKey, setWithKey] = useState(keyWasRefused);
  const signIn = (form: FormValues) =>
    api.POST('/auth/sign-in', { body: { email: form.text('email'), password: form.exact('password') } });
  return (
    <AuthFrame title="Sign in">
      {keyWasRefused && <Notice tone="warning">That API key is not valid, or no longer is.</Notice>}
      {withKey ? (
        <Form key="key" submitLabel="Sign in" onSubmit={(form) => enterWithKey(form.text('key'))}>
          <TextField
            label="API key"
            name="key"
            type="password"
            autoComplete="off"
            hint="Kept in this tab until you close it"
            required
          />
        </Form>
      ) : (
        <Form submitLabel="Sign in" onSubmit={(form) => enterAsPerson(() => signIn(form))}>
          <EmailField />
          <TextField
            label="Password"
            name="password"
            type="password"
            autoComplete="current-password"
            required
          />
        </Form>
      )}
      <p className="spread">
        <button className="link" onClick={() => setWithKey(!withKey)}>
          {withKey ? 'Use a password' : 'Use an API key'}
        </button>
        <Link to="/auth/forgot-password">Forgot your password?</Link>
      </p>
    </AuthFrame>
  );
}

export function Setup() {
  const token = useToken();
  const setUp = (form: FormValues) =>
    api.POST('/auth/setup', { body: { ...newcomer(form, token), email: form.text('email') } });
  return (
    <AuthFrame title="Become the owner">
      <Form submitLabel="Create my account" onSubmit={(form) => enterAsPerson(() => setUp(form))}>
        <NameFields />
        <EmailField />
        <TextField label="Password" hint={PASSWORD_RULE} {...NEW_PASSWORD} />
      </Form>
    </AuthFrame>
  );
}

export function AcceptInvitation() {
  const token = useToken();
  const accept = (form: FormValues) => api.POST('/auth/accept-invitation', { body: newcomer(form, token) });
  return (
    <AuthFrame title="Join the workspace">
      <Form submitLabel="Join" onSubmit={(form) => enterAsPerson(() => accept(form))}>
        <NameFields />
        <TextField label="Your password, or a new one" hint={PASSWORD_RULE} {...NEW_PASSWORD} />
      </Form>
    </AuthFrame>
  );
}

export function ForgotPassword() {
  const [outcome, setOutcome] = useState<string>();
  async function mailLink(form: FormValues) {
    setOutcome(
      (await bodyOf(api.POST('/auth/forgot-password', { body: { email: form.text('email') } }))).message,
    );
  }
  return (
    <AuthFrame title="Reset your password">
      {outcome ? (
        <Notice tone="info">{outcome}</Notice>
      ) : (
        <Form submitLabel="Mail me a link" onSubmit={mailLink}>
          <EmailField />
        </Form>
      )}
      <Link to="/auth/sign-in">Back to sign-in</Link>
    </AuthFrame>
  );
}

export function ResetPassword() {
  const token = useToken();
  const reset = (form: FormValues) =>
    api.POST('/auth/reset-password', { body: { token, password: form.exact('password') } });
  return (
    <AuthFrame title="Set a new password">
      <Form submitLabel="Save and sign in" onSubmit={(form) => enterAsPerson(() => reset(form))}>
        <TextField label="Password" hint={PASSWORD_RULE} {...NEW_PASSWORD} />
      </Form>
    </AuthFrame>
  );
}
