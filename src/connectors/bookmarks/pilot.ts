import {
  type Body,
  type BookmarkNode,
  fieldLine,
  instantAt,
  type Pilot,
  type UserData,
} from '../../kit/index.ts';

type Link = { key: string; body: Body<'link'> };

export async function ensureAuthenticated(): Promise<true> {
  return true;
}

/** A bookmark's id means nothing in another browser, so each browser is an account of its own. */
export async function getUserDataFromWebsite(pilot: Pilot): Promise<UserData> {
  return { sourceAccountIdentifier: await pilot.browser.name() };
}

export async function fetch(pilot: Pilot): Promise<void> {
  // The tree's top two levels are the browser's own, such as "Bookmarks bar".
  const shelves = (await pilot.browser.bookmarks()).flatMap(({ children = [] }) => children);
  const links = shelves
    .flatMap(({ children = [] }) => children)
    .flatMap((node) => linksIn(node, []));
  await pilot.saveRecords('link', links);
  await pilot.keepOnly(
    'link',
    links.map(({ key }) => key),
  );
}

function linksIn(
  { id, url, title, dateAdded, children = [] }: BookmarkNode,
  folders: string[],
): Link[] {
  const name = fieldLine(title);
  if (!url) return children.flatMap((child) => linksIn(child, name ? [...folders, name] : folders));
  // Firefox keeps saved searches among its bookmarks.
  if (url.startsWith('place:')) return [];
  const date = (dateAdded && instantAt(dateAdded)) || null;
  const tag = folders.length > 0 ? [...new Set(folders)] : undefined;
  // With the date, because a browser that repairs its bookmarks gives their ids out anew.
  return [{ key: `${id} ${date}`, body: { url, title: name, tag, date } }];
}
