import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import * as z from 'zod';
import { PASSPHRASE_LENGTH } from '../../../src/core/model/locker-requests.ts';
import { notice, problem } from '../../../src/core/model/notices.ts';
import { Dialog, useTask } from '../../components/dialog.tsx';
import { Field } from '../../components/field.tsx';
import { say } from '../../components/format.ts';
import { Loaded } from '../../views/state/live.tsx';
import { ListItem } from '../locker-client/list-item.tsx';
import { mutate, readOne, useLocker } from '../locker-client/locker-requests.ts';

const stateSchema = z.object({
  email: z.string().nullish(),
  pending_email: z.string().nullish(),
  auth_mode: z.string(),
});
const secondStep = z.object({ two_factor_token: z.string() });
const AUTH_MODE = '/settings/instance/auth_mode';

const LIMITS = { 429: notice('too_many_tries', {}), 502: notice('mail_not_sent', {}) };
const BY_PASSPHRASE = { ...LIMITS, 403: notice('wrong_passphrase', {}) };
const BY_CODE = { ...LIMITS, 403: notice('wrong_code', {}), 422: notice('wrong_code', {}) };

export function SignInSettings(): VNode {
  const live = useLocker(() => readOne('/settings/instance', stateSchema), []);
  const [open, setOpen] = useState<'passphrase' | 'email' | 'off'>();
  /** What to do with the code that has just been mailed. */
  const [awaiting, setAwaiting] = useState<{ use(code: string): Promise<unknown> }>();
  const [isChanged, setChanged] = useState(false);
  const task = useTask();

  async function changePassphrase(form: FormData): Promise<void> {
    const { current_passphrase, new_passphrase, again } = Object.fromEntries(form);
    if (again !== new_passphrase) throw problem('passphrases_differ', {});
    const put = (body: object, refusals: typeof BY_PASSPHRASE): Promise<unknown> =>
      mutate(
        { method: 'PUT', path: '/settings/passphrase', body: { new_passphrase, ...body } },
        refusals,
      );
    const token = secondStep.safeParse(await put({ current_passphrase }, BY_PASSPHRASE)).data;
    setChanged(!token);
    if (token)
      setAwaiting({
        use: (code) =>
          put({ ...token, two_factor_passcode: code }, BY_CODE).then(() => setChanged(true)),
      });
  }

  async function turnOn(): Promise<void> {
    const put = (more?: object): Promise<unknown> =>
      mutate(
        { method: 'PUT', path: AUTH_MODE, body: { auth_mode: 'two_factor_mail', ...more } },
        BY_CODE,
      );
    await put();
    setAwaiting({ use: (code) => put({ two_factor_activation_code: code }) });
  }

  const current = (name: string): VNode => (
    <Field
      label={say('security_current')}
      name={name}
      type="password"
      autocomplete="current-password"
      required
    />
  );
  const fresh = {
    type: 'password',
    autocomplete: 'new-password',
    minLength: PASSPHRASE_LENGTH.least,
    required: true,
  } as const;
  const dialog = (
    title: string,
    work: (form: FormData) => Promise<unknown>,
    fields: ComponentChildren,
  ): VNode => (
    <Dialog title={title} confirm={{ label: say('save'), work }} onClose={() => setOpen(undefined)}>
      {fields}
    </Dialog>
  );
  const button = (label: string, name: string, onClick: () => void, disabled = false): VNode => (
    <button type="button" aria-label={`${label} ${name}`} disabled={disabled} onClick={onClick}>
      {label}
    </button>
  );
  const [passphrase, email, twoFactor] = [
    say('page_passphrase'),
    say('security_email'),
    say('security_two_factor'),
  ];

  return (
    <section class="card panel" aria-labelledby="locker-sign-in">
      <h2 id="locker-sign-in">{say('security_title')}</h2>
      <Loaded live={live}>
        {(state) => (
          <ul class="recipes">
            <ListItem
              name={passphrase}
              details={[
                say(isChanged ? 'security_passphrase_changed' : 'security_passphrase_hint'),
              ]}
            >
              {button(say('security_change'), passphrase, () => setOpen('passphrase'))}
            </ListItem>
            <ListItem
              name={email}
              details={[
                state.email ?? say('security_no_email'),
                Boolean(state.pending_email) &&
                  say('security_pending', { address: `${state.pending_email}` }),
              ]}
            >
              {button(say('security_change'), email, () => setOpen('email'))}
            </ListItem>
            <ListItem
              name={twoFactor}
              details={[
                say(
                  state.auth_mode === 'basic'
                    ? state.email
                      ? 'security_off'
                      : 'security_needs_email'
                    : 'security_on',
                ),
              ]}
            >
              {state.auth_mode === 'basic'
                ? button(
                    say('security_turn_on'),
                    twoFactor,
                    () => task.run(turnOn),
                    !state.email || task.isBusy,
                  )
                : button(say('security_turn_off'), twoFactor, () => setOpen('off'))}
            </ListItem>
          </ul>
        )}
      </Loaded>
      {task.failure}
      {open === 'passphrase' &&
        dialog(
          passphrase,
          changePassphrase,
          <>
            {current('current_passphrase')}
            <Field
              label={say('security_new')}
              hint={say('page_setup_hint', { least: PASSPHRASE_LENGTH.least })}
              name="new_passphrase"
              {...fresh}
            />
            <Field label={say('page_setup_again')} name="again" {...fresh} />
          </>,
        )}
      {open === 'email' &&
        dialog(
          email,
          (form) =>
            mutate(
              { method: 'POST', path: '/settings/email', body: Object.fromEntries(form) },
              BY_PASSPHRASE,
            ),
          <>
            <Field
              label={say('security_new_email')}
              hint={say('security_email_hint')}
              name="email"
              type="email"
              required
            />
            {current('passphrase')}
          </>,
        )}
      {open === 'off' &&
        dialog(
          say('security_turn_off_title'),
          (form) =>
            mutate(
              {
                method: 'PUT',
                path: AUTH_MODE,
                body: { auth_mode: 'basic', ...Object.fromEntries(form) },
              },
              BY_PASSPHRASE,
            ),
          current('passphrase'),
        )}
      {awaiting && (
        <Dialog
          title={say('security_code_title')}
          confirm={{
            label: say('security_confirm'),
            work: (form) => awaiting.use(`${form.get('code')}`.trim()),
          }}
          onClose={() => setAwaiting(undefined)}
        >
          <Field
            label={say('security_code')}
            name="code"
            inputMode="numeric"
            autocomplete="one-time-code"
            required
          />
        </Dialog>
      )}
    </section>
  );
}
