// Joining a drive, and reading it, for someone who has no other app for that.

import type { FastifyReply } from 'fastify';
import type { VNode } from 'preact';
import * as z from 'zod';
import { FILES } from '../../core/doctypes/names.ts';
import { Icon } from '../../theme/icon.tsx';
import { Grant } from '../access/grant.ts';
import {
  acceptInvitation,
  findInvitation,
  instanceAtAddress,
} from '../cozy/sharing/invitations.ts';
import { driveScope, hasJoined, isInvited, requireMembership } from '../cozy/sharing/membership.ts';
import { ApiError } from '../errors/api-error.ts';
import type { PageRequest } from '../http/page-request.ts';
import type { Drive, DriveMember } from '../store/drives.ts';
import type { Engine } from '../store/engine.ts';
import { instanceOrigin } from '../store/instance-origin.ts';
import { fileListQuery, sendFileList } from './file-list.tsx';
import { Alert, Field, Form, sendCard } from './layout.tsx';
import type { Pages } from './page-router.ts';
import { askToSignIn } from './sign-in.tsx';

const CONSENT = '/auth/authorize/sharing';
const DISCOVERY = '/sharings/:drive/discovery';
const state = z.string().default('');

function ownerName({ members: [owner] }: Drive): string {
  const host = new URL(owner?.instance as string).host;
  // Anyone can call themselves anything.
  return owner?.name ? `${owner.name} (${host})` : host;
}

function titleOf({ say }: PageRequest, drive: Drive): string {
  return say('invite_title', { name: ownerName(drive), drive: drive.description });
}

/** For the owner's page. */
export function JoinedDrives({
  pageRequest: { say, request },
  drives,
}: {
  pageRequest: PageRequest;
  drives: Drive[];
}): VNode | null {
  const has = ({ members }: Drive, is: typeof hasJoined): boolean =>
    members.slice(1).some((member) => member.instanceId === request.tenant.id && is(member));
  const shown = drives.filter((drive) => has(drive, hasJoined) || has(drive, isInvited));
  if (shown.length === 0) return null;
  return (
    <section>
      <h2>{say('home_drives')}</h2>
      <ul class="rows">
        {shown.map((drive) => (
          <li key={drive.id}>
            <Icon name="folder" />
            <div>
              <a
                href={
                  has(drive, hasJoined)
                    ? `/drives?drive=${drive.id}`
                    : `${CONSENT}?sharing_id=${drive.id}`
                }
              >
                {drive.description}
              </a>
              <p class="muted">{say('share_by', { name: ownerName(drive) })}</p>
            </div>
            {!has(drive, hasJoined) && (
              <span class="pill running">{say('home_drive_invited')}</span>
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}

export function drivePages({ get, post }: Pages, engine: Engine): void {
  const { db } = engine;

  async function invitation(
    { say }: PageRequest,
    id: string,
    secret: string,
    instance?: number,
  ): Promise<{ drive: Drive; member: DriveMember }> {
    const found = await findInvitation(db, id, secret, instance);
    if (!found) throw new ApiError(403, say('invite_spent'));
    return found;
  }
  const mailed = (pageRequest: PageRequest, secret: string): ReturnType<typeof invitation> =>
    invitation(pageRequest, (pageRequest.request.params as { drive: string }).drive, secret);

  function addressForm(
    pageRequest: PageRequest,
    drive: Drive,
    secret: string,
    url?: string,
    alert?: string,
  ): FastifyReply {
    const { say } = pageRequest;
    return sendCard(
      pageRequest,
      titleOf(pageRequest, drive),
      <Form
        pageRequest={pageRequest}
        action={DISCOVERY.replace(':drive', drive.id)}
        values={{ state: secret }}
        class="fields"
      >
        <Alert text={alert} />
        <Field
          name="url"
          label={say('invite_address')}
          hint={say('invite_address_hint')}
          value={url}
          inputMode="url"
          autofocus
        />
        <button type="submit" class="primary">
          {say('invite_continue')}
        </button>
      </Form>,
    );
  }

  get(
    DISCOVERY,
    'Where an invitation’s mail leads',
    z.object({ state }),
    async (pageRequest, { state }) => {
      const { drive, member } = await mailed(pageRequest, state);
      return addressForm(pageRequest, drive, state, member.instance);
    },
  );
  post(
    DISCOVERY,
    'Sends the invited person on to their own instance',
    z.object({ state, url: z.string().default('') }),
    async (pageRequest, { state, url }) => {
      const { drive } = await mailed(pageRequest, state);
      const instance = await instanceAtAddress(db, url);
      if (instance)
        return pageRequest.reply.redirect(
          `${await instanceOrigin(db, instance)}${CONSENT}?${new URLSearchParams({ sharing_id: drive.id, state })}`,
          303,
        );
      pageRequest.reply.status(422);
      return addressForm(pageRequest, drive, state, url, pageRequest.say('invite_unknown'));
    },
  );

  const question = z.object({ sharing_id: z.string(), state });
  get(CONSENT, 'Asks the owner whether to join a drive', question, async (pageRequest, values) => {
    const { say, request } = pageRequest;
    if (!(await pageRequest.isSignedIn())) return askToSignIn(pageRequest, request.url);
    const { drive, member } = await invitation(
      pageRequest,
      values.sharing_id,
      values.state,
      request.tenant.id,
    );
    return sendCard(
      pageRequest,
      titleOf(pageRequest, drive),
      <Form pageRequest={pageRequest} action={CONSENT} values={values} class="fields">
        <p class="muted">{say(member.isReadOnly ? 'invite_may_read' : 'invite_may_write')}</p>
        <button type="submit" class="primary">
          {say('invite_accept')}
        </button>
      </Form>,
    );
  });
  post(CONSENT, 'Joins it', question, async (pageRequest, values) => {
    if (!(await pageRequest.isSignedIn()))
      return askToSignIn(pageRequest, `${CONSENT}?${new URLSearchParams(values)}`);
    const { id } = await acceptInvitation(
      db,
      values.sharing_id,
      values.state,
      pageRequest.request.instance,
    );
    return pageRequest.reply.redirect(`/drives?drive=${id}`, 303);
  });

  get(
    '/drives',
    'The files of a drive',
    fileListQuery.extend({ drive: z.string() }),
    async (pageRequest, query) => {
      if (!(await pageRequest.isSignedIn()))
        return askToSignIn(pageRequest, pageRequest.request.url);
      const membership = await requireMembership(db, query.drive, pageRequest.request.tenant.id);
      const fileScope = await driveScope(engine, membership, new Grant(`${FILES}:GET`));
      const tops = [(await fileScope.find(membership.drive.root, 'GET')).node];
      const notes = [pageRequest.say('share_by', { name: ownerName(membership.drive) })];
      return sendFileList(
        engine,
        pageRequest,
        { fileScope, tops, address: `/drives?drive=${membership.drive.id}`, notes },
        query,
      );
    },
  );
}
