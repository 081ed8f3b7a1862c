import { sha256Of } from '../../src/core/model/digest.ts';
import { addAccounts } from '../../src/extension/archive/accounts.ts';
import { cozy as destination } from '../../src/extension/sync/destinations/cozy/cozy-destination.ts';
import { idOf, memoryArchive, said } from './memory-archive.ts';
import { strictCozy } from './strict-cozy.ts';
import { withEngine } from './sync-engine.ts';

export const SCOPE = 'io.cozy.bills io.cozy.contacts io.cozy.identities io.cozy.files';
export const FOLDER = '/Administrative/shop.example/ann@mail.example';
const ACCOUNT = {
  source: 'connector://shop/1',
  connector: 'shop',
  site: 'shop.example',
  identifier: 'ann@mail.example',
  home: 'https://shop.example/',
};

/** An instance as a Cozy. `strict` is what Garner talks to, and the rest is the person's own view. */
export async function cozyOf(person) {
  async function docs(type) {
    const { body } = await person.get(`/data/io.cozy.${type}/_normal_docs?limit=1000`);
    return body.rows ?? [];
  }
  async function files() {
    const { body } = await person.post('/files/_find', { selector: { type: 'file' }, limit: 1000 });
    return body.data
      .map(({ id, attributes }) => ({ ...attributes, id }))
      .sort((a, b) => (a.path < b.path ? -1 : 1));
  }
  return {
    ...person,
    strict: strictCozy(person.fetch),
    scoped: (await person.app(SCOPE)).token,
    docs,
    files,
    paths: async () => (await files()).filter(({ trashed }) => !trashed).map(({ path }) => path),
    content: async (id) => (await person.get(`/files/download/${id}`)).text,
    change: (type, doc, fields) =>
      person.call('PUT', `/data/io.cozy.${type}/${doc._id}`, { ...doc, ...fields }),
    remove: (type, doc) =>
      person.call('DELETE', `/data/io.cozy.${type}/${doc._id}?rev=${doc._rev}`),
  };
}

/**
 * A browser's archive and its client for a Cozy. Set `network` to stand between the two: it gets a
 * function that makes the request, the request's method and address, and its options.
 */
export async function browserFor(cozy, { isConnected = true, kept = [], indexedDB } = {}) {
  const browser = { ...memoryArchive({ indexedDB }), requests: [], network: (send) => send() };
  const { db, archive } = browser;
  await addAccounts(db, [ACCOUNT]);
  withEngine(browser, 'cozy', destination, {
    fetch(address, init) {
      const name = `${init.method ?? 'GET'} ${address.slice(new URL(address).origin.length)}`;
      browser.requests.push(name);
      return browser.network(() => cozy.strict.fetch(address, init), name, init);
    },
  });
  Object.assign(browser, {
    async backlog() {
      const { pending, leftOut } = await browser.status();
      return { total: pending.total, refused: leftOut.first, refusedCount: leftOut.count };
    },
    /** Let in by a token with Garner's scope, which spares each test the consent page. */
    connect: () =>
      browser.store(cozy.origin, kept, null, {
        accessToken: cozy.scoped,
        clientId: 'x',
        clientSecret: 'x',
        registrationToken: 'x',
        refreshToken: 'x',
      }),
    /** The requests so far that could change something, which are then forgotten. */
    writes: () =>
      browser.requests.splice(0).filter((name) => !/^GET|_find|_index|_all_docs/.test(name)),
    async saveDocument(key, content, more) {
      const bytes = new Blob([content]);
      const sha256 = await sha256Of(bytes);
      const body = { name: key, mime: 'application/pdf', size: bytes.size, sha256, ...more };
      await archive.commit({ changes: [said(key, 'file/shop', body)], blobs: [{ sha256, bytes }] });
      return `io.cozy.files:${idOf(key)}`;
    },
    /** A bill, and its invoice `<key>.pdf`. */
    async saveBill(key, fields, content = `PDF of ${key}`, file = {}) {
      const invoice = await browser.saveDocument(`${key}.pdf`, content, file);
      const body = {
        vendor: 'Shop',
        vendorRef: key,
        date: '2025-03-01',
        amount: 10,
        currency: 'EUR',
      };
      await browser.save(said(key, 'bill/shop', { ...body, invoice, ...fields }));
    },
    saveContact: (key, fields, source = 'shop') =>
      browser.save(
        said(key, `contact/${source}`, {
          fullname: key,
          email: [{ address: `${key}@mail.example` }],
          ...fields,
        }),
      ),
  });
  if (isConnected) await browser.connect();
  return browser;
}
