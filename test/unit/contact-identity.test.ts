import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { groupMembers } from '../../src/core/collections/match-duplicates.ts';
import { vCardLines } from '../../src/core/formats/contacts/vcard-writer.ts';
import { checkArchive } from '../../src/extension/archive/integrity.ts';
import { idOf, live, said } from '../support/memory-archive.ts';
import { collect, readPersonal, streamOf } from '../support/personal-files.ts';

const card = (key, fullname, type = 'home', more = {}) =>
  said(key, 'contact/import', { fullname, phone: [{ number: '020 7946 0100', type }], ...more });

test('two people who share a landline stay two, each with the number', async () => {
  const file = new URL('../fixtures/personal-exports/shared-landline.vcf', import.meta.url);
  const read = await readPersonal(readFileSync(file));
  const { bodies, db } = await live([
    read.records.map(({ key, body }) => said(key, 'contact/import', body)),
  ]);
  expect(await bodies('contact')).toEqual(read.bodies);
  await checkArchive(db);
});

test.each([
  ['Ann Lee', 'LEE, Ann', 'home', 1],
  ['Ann Lee', 'A. Lee', 'home', 1],
  ['Ann Lee', undefined, 'home', 1],
  ['Ann Lee', 'Mum', 'cell', 1],
  ['Ann Lee', 'Mum', 'home', 2],
  ['Ann Lee', 'Bob Lee', 'home', 2],
  ['Ann Lee', 'Anna Lee', 'home', 2],
  ['Ann Lee', 'Bob Lee', 'cell', 2],
])('%s and %s with one %s number are %i', (a, b, type, count) => {
  expect(groupMembers([card('a', a, type), card('b', b, type)])).toHaveLength(count);
});

test('neither a card without a name nor a shared name joins two people', () => {
  const people = [card('a', 'Ann Lee'), card('b', 'Bob Lee'), card('c'), card('d', 'Lee')];
  expect(groupMembers(people)).toHaveLength(2);
  const born = (key, birthday) => card(key, 'Ann Lee', 'home', { birthday });
  expect(groupMembers([born('a', '1950-01-02'), born('b', '1980-03-04')])).toHaveLength(2);
});

test('two that were edited as one stay one until they are split, and an emptied list joins nobody', async () => {
  const email = (...names) => ({ email: names.map((name) => ({ address: `${name}@x.example` })) });
  const { curate, bodies } = await live([
    [card('a', 'Ann Lee', 'home', email('ann')), card('b', 'Bob Ray', 'home', email('bob'))],
  ]);
  await curate(['a'], { do: 'edit', fields: { email: null } });
  expect(await bodies('contact')).toHaveLength(2);
  await curate(['a'], { do: 'edit', fields: email('ann', 'bob') });
  expect(await bodies('contact')).toHaveLength(1);
  await curate(['a'], { do: 'split', member: idOf('b') });
  expect(await bodies('contact')).toMatchObject([email('ann'), email('bob')]);
});

test('an erased contact does not return under another UID, and its housemate may come', async () => {
  const email = [{ address: 'ann@x.example' }];
  const { save, curate, bodies } = await live([
    [card('1', 'Ann Lee', 'home', { email }), said('2', 'contact/import', { fullname: 'Cy' })],
  ]);
  await curate(['1', '2'], { do: 'erase' });
  await save(
    card('3', 'LEE, Ann'),
    said('4', 'contact/import', { fullname: 'A. Lee', email }),
    said('5', 'contact/import', { fullname: 'Cy', uid: 'other' }),
    card('6', 'Bob Ray'),
  );
  expect(await bodies('contact')).toMatchObject([{ fullname: 'Bob Ray' }]);
});

test.each([
  ['Dr Ann van Ray', 'N:van Ray;Ann;;Dr;'],
  ['Mary Jo Lee', 'N:Lee;Mary Jo;;;'],
  ['Lee, Ann', 'N:Lee;Ann;;;'],
  ['Bob Ray', 'N:Ray;Bob;;;'],
])('a contact renamed to %s is exported with %s', async (fullname, line) => {
  const name = { namePrefix: 'Dr', givenName: 'Ann', familyName: 'Lee' };
  const { curate, bodies } = await live([[card('1', 'Dr Ann Lee', 'home', { name })]]);
  await curate(['1'], { do: 'edit', fields: { fullname } });
  const [body] = await bodies('contact');
  expect(await collect(vCardLines(streamOf([{ id: '1', body }])))).toContain(`${line}\r\n`);
});
