// Joining a drive, and reading it, for someone who has no other app for that.

import type { FastifyReply } from 'fastify';
import type { VNode } from 'preact';
import * as z from 'zod';
import { FILES } from '../../core/doctypes/names.ts';
import { Icon } from '../../theme/icon.tsx';
import { Grant } from '../access/grant.ts';
import { accept, findInvitation, instanceAtAddress } from '../cozy/sharing/invitations.ts';
import { isIn, isInvited, seatIn, spaceIn } from '../cozy/sharing/membership.ts';
import { Failure } from '../errors/api-error.ts';
import type { Visit } from '../http/page-request.ts';
import type { Drive, DriveMember } from '../store/drives.ts';
import type { Engine } from '../store/engine.ts';
import { instanceOrigin } from '../store/origin.ts';
import { listingQuery, sendListing } from './file-list.tsx';
import { Alert, Field, Form, sendCard } from './layout.tsx';
import type { Pages } from './pages.ts';
import { askToSignIn } from './sign-in.tsx';

const CONSENT = '/auth/authorize/sharing';
const DISCOVERY = '/sharings/:drive/discovery';
const state = z.string().default('');

function ownerName({ members: [owner] }: Drive): string {
  const host = new URL(owner?.instance as string).host;
  // Anyone can call themselves anything.
  return owner?.name ? `${owner.name} (${host})` : host;
}

function titleOf({ say }: Visit, drive: Drive): string {
  return say('invite_title', { name: ownerName(drive), drive: drive.description });
}

/** For the owner's page. */
export function JoinedDrives({
  visit: { say, request },
  drives,
}: {
  visit: Visit;
  drives: Drive[];
}): VNode | null {
  const has = ({ members }: Drive, is: typeof isIn): boolean =>
    members.slice(1).some((member) => member.instanceId === request.tenant.id && is(member));
  const shown = drives.filter((drive) => has(drive, isIn) || has(drive, isInvited));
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
                  has(drive, isIn)
                    ? `/drives?drive=${drive.id}`
                    : `${CONSENT}?sharing_id=${drive.id}`
                }
              >
                {drive.description}
              </a>
              <p class="muted">{say('share_by', { name: ownerName(drive) })}</p>
            </div>
            {!has(drive, isIn) && <span class="pill running">{say('home_drive_invited')}</span>}
          </li>
        ))}
      </ul>
    </section>
  );
}

export function drivePages({ get, post }: Pages, engine: Engine): void {
  const { db } = engine;

  async function invitation(
    { say }: Visit,
    id: string,
    secret: string,
    instance?: number,
  ): Promise<{ drive: Drive; member: DriveMember }> {
    const found = await findInvitation(db, id, secret, instance);
    if (!found) throw new Failure(403, say('invite_spent'));
    return found;
  }
  const mailed = (visit: Visit, secret: string): ReturnType<typeof invitation> =>
    invitation(visit, (visit.request.params as { drive: string }).drive, secret);

  function addressForm(
    visit: Visit,
    drive: Drive,
    secret: string,
    url?: string,
    alert?: string,
  ): FastifyReply {
    const { say } = visit;
    return sendCard(
      visit,
      titleOf(visit, drive),
      <Form
        visit={visit}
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
    async (visit, { state }) => {
      const { drive, member } = await mailed(visit, state);
      return addressForm(visit, drive, state, member.instance);
    },
  );
  post(
    DISCOVERY,
    'Sends the invited person on to their own instance',
    z.object({ state, url: z.string().default('') }),
    async (visit, { state, url }) => {
      const { drive } = await mailed(visit, state);
      const instance = await instanceAtAddress(db, url);
      if (instance)
        return visit.reply.redirect(
          `${await instanceOrigin(db, instance)}${CONSENT}?${new URLSearchParams({ sharing_id: drive.id, state })}`,
          303,
        );
      visit.reply.status(422);
      return addressForm(visit, drive, state, url, visit.say('invite_unknown'));
    },
  );

  const question = z.object({ sharing_id: z.string(), state });
  get(CONSENT, 'Asks the owner whether to join a drive', question, async (visit, values) => {
    const { say, request } = visit;
    if (!(await visit.isSignedIn())) return askToSignIn(visit, request.url);
    const { drive, member } = await invitation(
      visit,
      values.sharing_id,
      values.state,
      request.tenant.id,
    );
    return sendCard(
      visit,
      titleOf(visit, drive),
      <Form visit={visit} action={CONSENT} values={values} class="fields">
        <p class="muted">{say(member.isReadOnly ? 'invite_may_read' : 'invite_may_write')}</p>
        <button type="submit" class="primary">
          {say('invite_accept')}
        </button>
      </Form>,
    );
  });
  post(CONSENT, 'Joins it', question, async (visit, values) => {
    if (!(await visit.isSignedIn()))
      return askToSignIn(visit, `${CONSENT}?${new URLSearchParams(values)}`);
    const { id } = await accept(db, values.sharing_id, values.state, visit.request.instance);
    return visit.reply.redirect(`/drives?drive=${id}`, 303);
  });

  get(
    '/drives',
    'The files of a drive',
    listingQuery.extend({ drive: z.string() }),
    async (visit, query) => {
      if (!(await visit.isSignedIn())) return askToSignIn(visit, visit.request.url);
      const seat = await seatIn(db, query.drive, visit.request.tenant.id);
      const space = await spaceIn(engine, seat, new Grant(`${FILES}:GET`));
      const tops = [(await space.find(seat.drive.root, 'GET')).node];
      const notes = [visit.say('share_by', { name: ownerName(seat.drive) })];
      return sendListing(
        engine,
        visit,
        { space, tops, address: `/drives?drive=${seat.drive.id}`, notes },
        query,
      );
    },
  );
}
