import {
  type Harvest,
  mailRecords,
  problem,
  readVCard,
  splitVCards,
  type UserData,
} from '../../kit/index.ts';
import type { Folder, Session } from './page.ts';
import { address, listAddress, type MailPilot, readRemotePage } from './remote.ts';
import { objectOf } from './script.ts';

const IDENTITIES = address('settings', { _action: 'identities' });
const INBOX = address('mail', { _mbox: 'INBOX', _page: '1' });

export async function getUserDataFromWebsite(pilot: MailPilot): Promise<UserData> {
  const { login } = await pilot.fetchPage(INBOX, 'readSession');
  const name = login ?? (await pilot.fetchPage(IDENTITIES, 'readIdentities'))[0]?.address;
  return { sourceAccountIdentifier: name?.toLowerCase() ?? '' };
}

export async function fetch(pilot: MailPilot): Promise<void> {
  const session = await pilot.fetchPage(INBOX, 'readSession');
  const folders = await pilot.fetchPage(address('settings', { _action: 'folders' }), 'readFolders');
  for (const folder of folders) {
    await pilot.attempt(folder.name, () => saveFolder(pilot, session, folder));
  }
  await pilot.attempt('Contacts', async () => {
    for (const book of await pilot.fetchPage(address('addressbook'), 'readAddressBooks')) {
      await saveAddressBook(pilot, session, book);
    }
  });
  await pilot.attempt('Identities', async () => {
    const senders = await pilot.fetchPage(IDENTITIES, 'readIdentities');
    const email = senders.map(({ address }) => ({ address }));
    await pilot.saveIdentity({ contact: { fullname: senders[0]?.name || undefined, email } });
  });
  // The session remembers the last folder and page listed, and the person's own tab shares it.
  await pilot.fetchPage(INBOX, 'readSession');
}

async function saveFolder(pilot: MailPilot, session: Session, folder: Folder): Promise<void> {
  let isThreaded = false;
  await pilot.saveList({
    id: `folder ${folder.id}`,
    name: folder.name,
    first: listAddress('mail', { _mbox: folder.id }),
    async read(url) {
      const { env, rows, next } = await readRemotePage(pilot, url, 'add_message_row');
      isThreaded = env.threading === true;
      const items = rows.map(([uid, columns]) => {
        const { subject, size } = objectOf(columns);
        return { uid: `${uid}`, subject, size };
      });
      // In a threaded folder `messagecount` counts threads, and `exists` counts hidden mail too.
      const total = Number(
        isThreaded ? (env.skip_deleted ? undefined : env.exists) : env.messagecount,
      );
      const empty = env.messagecount === 0 && (!env.exists || Boolean(env.skip_deleted));
      return { items, next, total, empty };
    },
    key: ({ uid }) => uid,
    label: ({ uid }) => `${folder.name} ${uid}`,
    // A server that rebuilds a folder gives old numbers to other messages.
    fingerprint: ({ subject, size }) => [subject, size],
    get newestFirst() {
      return session.newestFirst && !isThreaded;
    },
    withDetail: ({ uid }) => harvestMessage(pilot, session, folder, uid),
  });
}

/** `viewsource` leaves a message unread, where `show` would not. Attachments come out of it. */
async function harvestMessage(
  pilot: MailPilot,
  { token }: Session,
  folder: Folder,
  uid: string,
): Promise<Harvest> {
  const query = { _action: 'viewsource', _mbox: folder.id, _uid: uid, _save: '1', _token: token };
  const source = await pilot.fetchFile(address('mail', query));
  const { key, body, files } = await mailRecords(new Uint8Array(await source.arrayBuffer()), {
    folder: folder.name,
    messageKey: ({ message }) =>
      JSON.stringify([folder.id, uid, message.messageId ?? message.date]),
    sourceName: (subject) => `${subject || uid}.eml`,
    fileReferences: (all) => all.map((file) => pilot.fileReference(file.key)),
  });
  return {
    records: [{ type: 'message', key, body }],
    files: files.map((file) => ({
      key: file.key,
      filename: file.name,
      blob: new Blob([file.bytes]),
      contentType: file.mime,
      forceReplaceFile: true,
    })),
  };
}

/**
 * The export has every field but no ids, and the list has ids. A row takes the one card with
 * its email address; where several cards have that address, it is exported by itself.
 */
async function saveAddressBook(pilot: MailPilot, { token }: Session, book: Folder): Promise<void> {
  const exported = async (only: Record<string, string> = {}): Promise<string[]> => {
    const query = { _action: 'export', _source: book.id, _token: token, ...only };
    return splitVCards(await pilot.fetchText(address('addressbook', query)));
  };
  const cardsByEmail = Map.groupBy(await exported(), firstEmail);

  await pilot.saveList({
    id: `address book ${book.id}`,
    name: book.name,
    first: listAddress('addressbook', { _source: book.id }),
    async read(url) {
      const { env, rows, next } = await readRemotePage(pilot, url, 'add_contact_row');
      const items = rows.map(([id, , , data]) => {
        const { email, name } = objectOf(data);
        return { id: `${id}`, name, cards: cardsByEmail.get(`${email || ''}`.toLowerCase()) ?? [] };
      });
      return { items, next, empty: env.pagecount === 0 };
    },
    key: ({ id }) => id,
    label: ({ id, name }) => `${name || id}`,
    // Without a card to compare, a change could go unseen, so the row is always read.
    fingerprint: ({ cards }) => (cards.length > 0 ? cards : Date.now()),
    async withDetail({ id, cards }) {
      const [card] = cards.length === 1 ? cards : await exported({ _cid: id });
      if (!card) throw problem('unreadable', { what: 'vCard' });
      return { records: [{ type: 'contact', key: `${book.id} ${id}`, body: readVCard(card) }] };
    },
  });
}

function firstEmail(card: string): string {
  try {
    return readVCard(card).email?.[0]?.address.toLowerCase() ?? '';
  } catch {
    return '';
  }
}
