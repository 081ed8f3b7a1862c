import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isLoopbackHost } from '../../../src/core/model/hosts.ts';
import { Dialog } from '../../components/dialog.tsx';
import { Field } from '../../components/field.tsx';
import { say } from '../../components/format.ts';
import { addressOf, createDrive, createLink, type ShareTarget } from './share-requests.ts';

const DAYS = [1, 7, 30, 90, 365];

export function CopyButton({ text, name }: { text: string; name: string }): VNode {
  const [isCopied, setCopied] = useState(false);
  const label = say(isCopied ? 'sharing_copied' : 'sharing_copy');
  return (
    <button
      type="button"
      aria-label={`${label} ${name}`}
      onClick={() => navigator.clipboard.writeText(text).then(() => setCopied(true))}
    >
      {label}
    </button>
  );
}

export function Invitee(): VNode {
  return (
    <>
      <Field
        label={say('sharing_invitee')}
        hint={say('sharing_invitee_hint')}
        name="email"
        type="email"
        required
      />
      <label class="remember">
        <input type="checkbox" name="mayWrite" />
        <span>{say('sharing_may_write')}</span>
      </label>
    </>
  );
}

interface Props {
  shared: ShareTarget;
  origin: string;
  onClose(): void;
}

export function ShareDialog({ shared, origin, onClose }: Props): VNode {
  const [way, setWay] = useState<'link' | 'drive'>('link');
  const [done, setDone] = useState<{ name: string; address?: string }>();
  const count = shared.ids.length;

  async function share(form: FormData): Promise<void> {
    const name = `${form.get('name')}`.trim();
    if (way === 'drive')
      await createDrive({ ...shared, name }, `${form.get('email')}`, form.has('mayWrite'));
    const link =
      way === 'link' &&
      (await createLink({ ...shared, name }, Number(form.get('days')), `${form.get('password')}`));
    setDone({ name, address: link ? addressOf(origin, link) : undefined });
  }

  if (done)
    return (
      <Dialog key="done" title={done.name} onClose={onClose}>
        {done.address ? (
          <div class="actions made-link">
            <Field
              label={say('sharing_address')}
              value={done.address}
              readOnly
              onFocus={({ currentTarget }) => currentTarget.select()}
            />
            <CopyButton text={done.address} name={done.name} />
          </div>
        ) : (
          <p>{say('sharing_invited')}</p>
        )}
        <p class="muted">{say('sharing_manage')}</p>
      </Dialog>
    );
  return (
    <Dialog
      key="asking"
      title={shared.isFolder ? say('sharing_folder_title') : say('sharing_files_title', { count })}
      confirm={{
        label: say(way === 'link' ? 'sharing_make_link' : 'sharing_invite'),
        work: share,
        staysOpen: true,
      }}
      onClose={onClose}
    >
      {Boolean(shared.missing) && (
        <p class="alert">{say('sharing_lacking', { count: Number(shared.missing) })}</p>
      )}
      {isLoopbackHost(new URL(origin).hostname) && <p class="alert">{say('sharing_local')}</p>}
      <Field
        label={say('sharing_name')}
        name="name"
        defaultValue={shared.name}
        maxLength={200}
        pattern="[^\/]*[^\/\s.][^\/]*"
        required
      />
      <div class="choices" role="radiogroup" aria-label={say('sharing_how')}>
        {(['link', 'drive'] as const).map((each) => (
          <label key={each}>
            <input type="radio" name="way" checked={way === each} onChange={() => setWay(each)} />
            {say(`sharing_by_${each}`)}
          </label>
        ))}
      </div>
      {way === 'link' ? (
        <>
          <div class="field">
            <label for="share-days">{say('sharing_lasts')}</label>
            <select id="share-days" name="days">
              {DAYS.map((days) => (
                <option key={days} value={days} selected={days === 30}>
                  {say('sharing_days', { count: days })}
                </option>
              ))}
            </select>
          </div>
          <Field
            label={say('sharing_password')}
            hint={say('sharing_password_hint')}
            name="password"
            type="password"
            autocomplete="new-password"
          />
        </>
      ) : (
        <>
          <Invitee />
          {count > 1 && <p class="muted">{say('sharing_moves')}</p>}
        </>
      )}
    </Dialog>
  );
}
