import { isProblem, type Pilot, problem, siteOf, type UserData } from '../../kit/index.ts';
import type * as page from './page.ts';
import { entriesOf, linkOf, matchKeyOf, permalinkCodesOf } from './pilot/links.ts';

type ShaarliPilot = Pilot<typeof page>;

function baseOf(pilot: ShaarliPilot): string {
  return new URL('..', pilot.home).href;
}

/** A Shaarli has one user, whose name it never shows. */
export async function getUserDataFromWebsite(pilot: ShaarliPilot): Promise<UserData> {
  const folder = new URL(baseOf(pilot)).pathname.replace(/(?:\/index\.php)?\/$/, '');
  return { sourceAccountIdentifier: `${siteOf(pilot.home)}${folder}` };
}

export async function fetch(pilot: ShaarliPilot): Promise<void> {
  // First, because a feed has only public links once the session ends, which the export then shows.
  const codes = await readCodes(pilot);
  const token = await pilot.fetchPage(pilot.home, 'readToken');
  const exported = await pilot.fetchFile(pilot.home, {
    method: 'POST',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: `${new URLSearchParams({ selection: 'all', token })}`,
  });
  const entries = entriesOf(await exported.text());

  const items = entries.map((entry) => {
    const link = linkOf(entry, baseOf(pilot));
    const mark = link && matchKeyOf(link);
    return { entry, link, key: mark && (codes ? codes.get(mark)?.shift() : mark) };
  });
  await pilot.saveList({
    name: 'Links',
    first: pilot.home,
    read: async () => ({ items, total: items.length, empty: items.length === 0 }),
    key: ({ key, entry }) => key ?? entry,
    label: ({ link, entry }) => link?.url ?? entry,
    fingerprint: ({ link }) => link,
    date: ({ link }) => link?.date ?? undefined,
    async withDetail({ link, key }) {
      if (!link || !key) throw problem('unreadable', { what: link ? 'permalink' : 'link' });
      return { records: [{ type: 'link', key, body: link }] };
    },
  });
}

/** The export has no ids. The feed has, and they outlast a change of address. */
async function readCodes(pilot: ShaarliPilot): Promise<Map<string, string[]> | undefined> {
  try {
    return permalinkCodesOf(await (await pilot.fetchFile('../feed/atom?nb=all')).text());
  } catch (error) {
    // Only a feed that is switched off: after a passing failure, other keys would double each link.
    const status = isProblem(error, 'http_status') ? error.notice.params.status : undefined;
    if (status === 403 || status === 404) return undefined;
    throw error;
  }
}
