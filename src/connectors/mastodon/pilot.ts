import {
  type Fields,
  fieldsOf,
  type Harvest,
  type Pilot,
  textOf,
  type UserData,
} from '../../kit/index.ts';
import type * as page from './page.ts';
import { MastodonApi } from './pilot/api.ts';
import { bookmarkOf, contactOf, followOf, handleOf, postOf } from './pilot/records.ts';

type MastodonPilot = Pilot<typeof page>;

async function connect(
  pilot: MastodonPilot,
): Promise<{ api: MastodonApi; domain: string; me: Fields }> {
  const { token, domain, account } = await pilot.runInWorker('readSession');
  const api = new MastodonApi(pilot, token);
  if (textOf(account.username)) return { api, domain, me: account };
  const { json } = await api.get('/api/v1/accounts/verify_credentials');
  return { api, domain, me: { ...fieldsOf(json), ...account } };
}

export async function getUserDataFromWebsite(pilot: MastodonPilot): Promise<UserData> {
  const { me, domain } = await connect(pilot);
  return { sourceAccountIdentifier: handleOf(me, domain) };
}

export async function fetch(pilot: MastodonPilot): Promise<void> {
  const { api, domain, me } = await connect(pilot);
  const mine = `/api/v1/accounts/${encodeURIComponent(`${me.id}`)}`;

  // Not `newestFirst`: an old post can be edited, so every page is read.
  const save = (name: string, first: string, harvest: (row: Fields) => Harvest): Promise<void> =>
    pilot.attempt(name, () =>
      pilot.saveList({
        name,
        first,
        read: (path) => api.list(path),
        key: (row) => textOf(row.id) ?? JSON.stringify(row),
        label: (row) => textOf(row.url) ?? `${name} ${textOf(row.id) ?? ''}`,
        fromRow: harvest,
      }),
    );

  // Posts come last, so that a long history cannot use up the rate limit before the rest.
  await save('Follows', `${mine}/following?limit=80`, (row) => followOf(row, domain));
  await save('Bookmarks', '/api/v1/bookmarks?limit=40', (row) => bookmarkOf(row, domain));
  await save('Posts', `${mine}/statuses?limit=40&exclude_reblogs=true`, (row) =>
    postOf(row, domain, (key) => pilot.fileReference(key)),
  );
  await pilot.saveIdentity({ contact: contactOf(me, domain) });
}
