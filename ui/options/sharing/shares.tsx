import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type * as z from 'zod';
import { Dialog } from '../../components/dialog.tsx';
import { formatDate, say } from '../../components/format.ts';
import { Loaded } from '../../views/state/live.tsx';
import { DeleteButton, ListItem } from '../locker-client/list-item.tsx';
import { type Item, readAll, useLocker } from '../locker-client/locker-requests.ts';
import { CopyButton, Invitee } from './share-dialog.tsx';
import { addressOf, driveSchema, invite, linkSchema } from './share-requests.ts';

function LinkEntry({
  origin,
  link,
}: {
  origin: string;
  link: Item<z.infer<typeof linkSchema>>;
}): VNode {
  const { id, permissions, expires_at, password } = link;
  const name = Object.values(permissions)[0]?.description || say('shares_unnamed');
  const hasExpired = Date.parse(expires_at ?? '') <= Date.now();
  const until = expires_at
    ? say(hasExpired ? 'shares_expired' : 'share_until', { date: formatDate(expires_at) })
    : say('shares_no_end');
  return (
    <ListItem
      name={name}
      details={[say('shares_link'), until, password && say('shares_protected')]}
    >
      {!hasExpired && <CopyButton text={addressOf(origin, link)} name={name} />}
      <DeleteButton
        label={say('home_revoke')}
        name={name}
        warning={say('shares_revoke_body')}
        path={`/permissions/${id}`}
      />
    </ListItem>
  );
}

function DriveEntry({
  origin,
  drive,
}: {
  origin: string;
  drive: Item<z.infer<typeof driveSchema>>;
}): VNode {
  const { id, description: name, owner, members } = drive;
  const [isInviting, setInviting] = useState(false);
  const people = members
    .slice(owner ? 1 : 0, owner ? undefined : 1)
    .flatMap(({ status, email, name, instance }) => {
      const who = `${email ?? name ?? instance}`;
      if (status === 'pending') return say('shares_pending', { who });
      return status === 'revoked'
        ? []
        : status === 'mail-not-sent'
          ? say('shares_not_mailed', { who })
          : who;
    });
  const work = (form: FormData): Promise<unknown> =>
    invite(id, `${form.get('email')}`, form.has('mayWrite'));
  return (
    <ListItem
      name={name}
      details={[say(owner ? 'shares_drive' : 'share_title'), people.join(', ')]}
    >
      {owner ? (
        <button
          type="button"
          aria-label={`${say('sharing_invite')} ${name}`}
          onClick={() => setInviting(true)}
        >
          {say('sharing_invite')}
        </button>
      ) : (
        <a class="button" href={`${origin}/drives?drive=${id}`} target="_blank" rel="noreferrer">
          {say('share_password_open')}
        </a>
      )}
      <DeleteButton
        label={say(owner ? 'home_revoke' : 'shares_leave')}
        name={name}
        warning={say(owner ? 'shares_end_body' : 'shares_leave_body')}
        path={`/sharings/${id}/recipients${owner ? '' : '/self'}`}
      />
      {isInviting && (
        <Dialog
          title={name}
          confirm={{ label: say('sharing_invite'), work }}
          onClose={() => setInviting(false)}
        >
          <Invitee />
        </Dialog>
      )}
    </ListItem>
  );
}

export function Shares({ origin }: { origin: string }): VNode {
  const live = useLocker(
    () =>
      Promise.all([
        readAll('/permissions/doctype/io.cozy.files/shared-by-link?page[limit]=100', linkSchema),
        readAll('/sharings/drives', driveSchema),
      ]),
    [],
  );
  return (
    <section class="card panel" aria-labelledby="locker-shares">
      <h2 id="locker-shares">{say('shares_title')}</h2>
      <Loaded live={live}>
        {([links, drives]) =>
          links.length + drives.length === 0 ? (
            <p class="muted">{say('shares_none')}</p>
          ) : (
            <ul class="recipes">
              {links.map((link) => (
                <LinkEntry key={link.id} origin={origin} link={link} />
              ))}
              {drives.map((drive) => (
                <DriveEntry key={drive.id} origin={origin} drive={drive} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </section>
  );
}
