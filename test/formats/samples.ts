import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { ROOT } from '../support/folders.ts';

export const SAMPLES = join(ROOT, 'test/fixtures/formats');
/** What the first release's extension and locker said to each other. */
export const RECORDED_SYNC = join(ROOT, 'test/fixtures/recorded-sync/1.json.gz');
export const [LOCKER_HOST, SHOP_HOST] = ['locker.test', 'shop.test'];
export const DATABASES = ['garner', 'garner-bundles'];

/** Every set that a release has stored, oldest first. */
export function storedSets() {
  return readdirSync(SAMPLES)
    .sort((a, b) => a - b)
    .map((name) => {
      const path = (file) => join(SAMPLES, name, file);
      const unpacked = (file) => gunzipSync(readFileSync(path(`${file}.gz`)));
      return { name, path, unpacked, expected: JSON.parse(unpacked('expected.json')) };
    });
}

const LISTS = [
  'Bills',
  'Transactions',
  'Files',
  'Contacts',
  'Identities',
  'Messages',
  'Links',
  'Photos',
];

export async function recordsIn(app) {
  const lists = LISTS.map(async (name) => [name, await app.read(`/get${name}`)]);
  return Object.fromEntries(await Promise.all(lists));
}

export async function documentsIn(app) {
  const lists = ['org.example.notes', 'io.cozy.bills', 'io.cozy.contacts'].map(async (doctype) => [
    doctype,
    (await app.read(`/data/${doctype}/_normal_docs`)).rows,
  ]);
  return Object.fromEntries(await Promise.all(lists));
}
