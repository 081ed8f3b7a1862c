import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { groupMembers } from '../../src/core/collections/match-duplicates.ts';
import { checkArchive } from '../../src/extension/archive/integrity.ts';
import { recordById } from '../../src/extension/archive/lookups.ts';
import {
  arbitraryChange,
  arbitraryLife,
  idOf,
  live,
  memoryArchive,
  said,
} from '../support/memory-archive.ts';
import { runsFor } from '../support/skipping.ts';

const emails = (...addresses) => ({ email: addresses.map((address) => ({ address })) });
const phone = (number) => ({ phone: [{ number }] });
const bill = (more) => ({
  vendor: 'Volt',
  vendorRef: 'A-1',
  date: '2025-03-01',
  amount: 10,
  ...more,
});
const payment = (more) => ({ label: 'CB VOLT', date: '2025-03-01', amount: -10, ...more });
const mail = (more) => ({
  subject: 'Hello',
  to: [],
  text: 'Hi',
  date: '2025-03-01T10:00:00Z',
  messageId: 'm@x',
  ...more,
});

describe('merging', () => {
  test.each([
    ['contact', 'an email address', emails('Zoe@x.example'), emails('zoe@x.example '), 1],
    [
      'contact',
      'a phone number, with and without its country',
      phone('+33 (0)1 99 00 00 01'),
      phone('01.99.00.00.01'),
      1,
    ],
    ['contact', 'only a name', { fullname: 'Kim Lee' }, { fullname: 'Kim Lee' }, 2],
    ['contact', 'only the end of a number', phone('212 555 0100'), phone('312 555 0100'), 2],
    ['contact', 'a number in two countries', phone('+33 199000001'), phone('+32 199000001'), 2],
    ['contact', 'a short code', phone('112'), phone('112'), 2],
    [
      'link',
      'an address but for tracking',
      { url: 'https://www.x.example/a/?b=1&a=2&utm_source=n#top' },
      { url: 'http://X.example:80/a?a=2&b=1' },
      1,
    ],
    [
      'link',
      'all but a parameter',
      { url: 'https://x.example/?p=1' },
      { url: 'https://x.example/?p=2' },
      2,
    ],
    [
      'link',
      'all but an application’s route',
      { url: 'https://x.example/#/a' },
      { url: 'https://x.example/#/b' },
      2,
    ],
    ['message', 'a Message-ID', mail(), mail({ subject: '[list] Hello' }), 1],
    [
      'message',
      'only a mailer’s fixed Message-ID',
      mail(),
      mail({ subject: 'Other', date: null }),
      2,
    ],
    [
      'message',
      'everything but have no Message-ID',
      mail({ messageId: undefined }),
      mail({ messageId: undefined }),
      2,
    ],
    [
      'bill',
      'vendor and reference',
      bill(),
      bill({ vendor: 'VOLT', vendorRef: '#a1', date: '2025-03-02' }),
      1,
    ],
    ['bill', 'day and amount', bill({ vendorRef: undefined }), bill({ vendorRef: undefined }), 2],
    ['bill', 'a reference as a bill and its refund', bill(), bill({ isRefund: true }), 2],
    [
      'transaction',
      'account, day, amount and label',
      payment({ account: 'x' }),
      payment({ account: 'X', vendorId: '7' }),
      1,
    ],
    [
      'transaction',
      'all but that one names its account',
      payment(),
      payment({ account: 'X', vendorId: '7' }),
      2,
    ],
    [
      'transaction',
      'all but their account',
      payment({ account: 'X' }),
      payment({ account: 'Y' }),
      2,
    ],
  ])('two sources’ %ss that share %s', async (type, _, first, second, count) => {
    const { save, bodies } = memoryArchive();
    await save(said('1', `${type}/a`, first));
    await save(said('2', `${type}/b`, second));
    expect(await bodies(type)).toHaveLength(count);
  });

  test('two real payments alike stay two, also when two statements list both', async () => {
    const { save, bodies } = memoryArchive();
    await save(
      ...['1', '2'].map((name) => said(name, 'transaction/import', payment({ account: 'X' }))),
    );
    expect(await bodies('transaction')).toHaveLength(2);
    await save(
      ...['3', '4'].map((name) =>
        said(name, 'transaction/import', payment({ account: 'X', vendorId: name })),
      ),
    );
    expect((await bodies('transaction')).map(({ vendorId }) => vendorId).sort()).toEqual([
      '3',
      '4',
    ]);
  });

  test('one number on two accounts of a site is two bills', async () => {
    const { bodies } = await live([
      [said('1', 'bill/shop', bill(), 1), said('2', 'bill/shop', bill(), 2)],
    ]);
    expect(await bodies('bill')).toHaveLength(2);
  });

  test.each([
    ['F-12-13', 'f 12/13', 1],
    ['F-12-13', 'F1213', 1],
    ['F-12-13', 'F-121-3', 2],
  ])('%s from one connector and %s from another are %i', async (mine, theirs, count) => {
    const { bodies } = await live([
      [said('1', 'bill/shop', { ...bill(), vendorRef: mine })],
      [said('2', 'bill/mail', { ...bill(), vendorRef: theirs })],
    ]);
    expect(await bodies('bill')).toHaveLength(count);
  });

  test('a contact that bridges two joins them, via leads both ways, and they part when it changes', async () => {
    const { db, save, recordOf, bodies, logText } = memoryArchive();
    await save(
      said('a', 'contact/x', { fullname: 'Zoë', company: 'C', ...emails('a@x.example') }),
      said('b', 'contact/y', phone('+33199000001')),
    );
    const old = [await recordOf('a'), await recordOf('b')];
    await save(
      said('c', 'contact/z', { ...emails('A@x.example', 'c@x.example'), ...phone('0199000001') }),
    );
    const merged = await recordOf('b');
    expect(await bodies('contact')).toEqual([
      {
        fullname: 'Zoë',
        company: 'C',
        ...emails('a@x.example', 'c@x.example'),
        ...phone('0199000001'),
      },
    ]);
    const via = ['a', 'b', 'c'].map(idOf).sort();
    expect(merged.members.map(({ id }) => id)).toEqual(via);
    expect(await logText()).toContain(JSON.stringify(via));
    for (const { id } of old) expect((await recordById(db, id)).id).toBe(merged.id);

    await save(said('c', 'contact/z', emails('c@x.example')));
    expect(await bodies('contact')).toHaveLength(3);
  });

  const shown = async ({ db }) =>
    (await db.records.toArray())
      .filter(({ members }) => members.length > 0)
      .map(({ id, deleted, body, members }) => ({
        id,
        deleted,
        body,
        via: members.map((member) => member.id),
      }))
      .sort((a, b) => a.id.localeCompare(b.id));

  test('the same records give the same collections in any order and any batches', async () => {
    const changes = fc.uniqueArray(
      arbitraryChange.filter(({ body }) => body),
      { selector: ({ id }) => id, minLength: 5, maxLength: 14 },
    );
    await fc.assert(
      fc.asyncProperty(changes, async (all) => {
        const atOnce = await live([all, 'link']);
        const oneByOne = await live(all.toReversed().flatMap((change) => [[change], 'link']));
        expect(await shown(oneByOne)).toEqual(await shown(atOnce));
      }),
      { numRuns: runsFor(80) },
    );
  });

  test('after any life, groups are what grouping everything afresh gives, and writing stops', async () => {
    await fc.assert(
      fc.asyncProperty(arbitraryLife, async (steps) => {
        const opened = await live([...steps, 'link']);
        const members = (await opened.db.records.toArray()).flatMap((record) => record.members);
        const groups = groupMembers(members).map((group) => group.map(({ id }) => id));
        expect((await shown(opened)).map(({ via }) => via).sort()).toEqual(groups.sort());

        const log = await opened.logText();
        // A second archive object has no memory of the first one's keys.
        await live(
          [
            members
              .filter(({ deleted }) => !deleted)
              .map(({ id, type, source, body }) => ({ id, type, source, body })),
            'link',
          ],
          memoryArchive(opened),
        );
        expect(await opened.logText()).toBe(log);
      }),
      { numRuns: runsFor(120) },
    );
  });
});

describe('what the person does', () => {
  test('edits and tags outlast a sync, which still changes the other fields', async () => {
    const { save, curate, bodies } = await live([
      [said('1', 'bill/shop', bill({ status: 'pending', title: 'T', tag: ['site'] }))],
    ]);
    await curate(['1'], { do: 'edit', fields: { vendor: 'Mine', title: null } });
    await curate(['1'], { do: 'tag', tag: 'tax' });
    await curate(['1'], { do: 'untag', tag: 'site' });
    await save(said('1', 'bill/shop', bill({ status: 'paid', title: 'U', tag: ['site', 'new'] })));
    expect(await bodies('bill')).toEqual([
      bill({ vendor: 'Mine', status: 'paid', tag: ['new', 'tax'] }),
    ]);
    await curate(['1'], { do: 'revert' });
    expect(await bodies('bill')).toMatchObject([
      { vendor: 'Volt', title: 'U', tag: ['new', 'tax'] },
    ]);
  });

  test('an edit that breaks the data map is refused, and changes nothing', async () => {
    const { curate, logText } = await live([[said('1', 'bill/shop', bill())]]);
    const log = await logText();
    await expect(curate(['1'], { do: 'edit', fields: { date: 'March' } })).rejects.toThrow('date');
    expect(await logText()).toBe(log);
  });

  test('a merge and a split by hand outlast a sync', async () => {
    const all = [
      said('a', 'contact/x', emails('desk@x.example')),
      said('b', 'contact/x', emails('desk@x.example')),
      said('c', 'contact/x', { fullname: 'C' }),
    ];
    const { save, curate, recordOf } = await live([all]);
    await curate(['a'], { do: 'split', member: idOf('b') });
    await curate(['b', 'c'], { do: 'merge' });
    await save(...all.map((change) => ({ ...change, body: { ...change.body, note: 'new' } })));
    expect((await recordOf('a')).members).toHaveLength(1);
    expect((await recordOf('c')).body).toEqual({
      fullname: 'C',
      note: 'new',
      ...emails('desk@x.example'),
    });
  });

  test('a split after an edit gives each person their own name and address again', async () => {
    const person = (name, more) =>
      said(name, 'contact/x', {
        fullname: name,
        ...emails(`${name}@x.example`),
        ...phone('0199000001'),
        ...more,
      });
    const { curate, recordOf } = await live([[person('anna', { company: 'C' }), person('bert')]]);
    await curate(['anna'], {
      do: 'edit',
      fields: {
        fullname: 'Anna Q',
        ...emails('anna@x.example', 'bert@x.example', 'new@x.example'),
      },
    });
    await curate(['anna'], { do: 'split', member: idOf('bert') });
    expect((await recordOf('anna')).body).toMatchObject({
      fullname: 'Anna Q',
      ...emails('anna@x.example', 'new@x.example'),
    });
    expect((await recordOf('bert')).body).toEqual(person('bert').body);
  });

  test('someone new with a deleted contact’s number is not deleted with it', async () => {
    const { save, curate, bodies } = await live([
      [said('old', 'contact/x', { fullname: 'Old', ...phone('0199000001') })],
    ]);
    await curate(['old'], { do: 'delete' });
    await save(said('new', 'contact/x', { fullname: 'New', ...phone('0199000001') }));
    expect(await bodies('contact')).toMatchObject([{ fullname: 'New' }]);
  });

  test('a deleted mail stays deleted with its file, even as a copy from elsewhere, until restored', async () => {
    const { save, saveFile, curate, bodies, state } = memoryArchive();
    await save(said('1', 'message/shop', mail({ original: await saveFile('m.eml', 'source') })));
    await curate(['1'], { do: 'delete' });
    await save(said('2', 'message/import', mail({ tag: ['Archive'] })));
    expect((await state()).tallies.lists).toEqual({ trash: 2 });
    await curate(['2'], { do: 'restore' });
    expect(await bodies('message')).toMatchObject([{ subject: 'Hello', tag: ['Archive'] }]);
    expect((await state()).tallies.lists).toEqual({ message: 1, file: 1 });
  });

  test('an erased record leaves no word or byte, the chain verifies, and nothing brings it back', async () => {
    const { db, archive, save, saveFile, curate, state, logText } = memoryArchive();
    const [original, shared] = [
      await saveFile('secret.eml', 'secret bytes'),
      await saveFile('secret.png', 'logo'),
    ];
    await saveFile('kept.png', 'logo');
    const secret = mail({
      subject: 'secret',
      messageId: 'secret@x',
      original,
      attachments: [{ name: 'secret.png', mime: 'x', size: 4, file: shared }],
    });
    await save(
      said('1', 'message/shop', { ...secret, text: 'older secret' }),
      said('other', 'message/shop', mail()),
    );
    await save(
      said('1', 'message/shop', secret),
      said('2', 'message/import', { ...secret, original: undefined, attachments: [] }),
    );
    await curate(['1'], { do: 'edit', fields: { note: 'secret note' } });
    await curate(['1'], { do: 'erase' });

    expect(JSON.stringify([await logText(), await state()])).not.toContain('secret');
    expect((await state()).tallies.lists).toEqual({ message: 1, file: 1 });
    expect(await checkArchive(db)).toEqual({
      entries: expect.any(Number),
      files: 1,
      damagedFiles: [],
    });
    expect(await db.blobs.count()).toBe(1);

    const log = await logText();
    const moved = said('moved.eml', 'file/shop', { name: 'secret.eml', sha256: 'f'.repeat(64) });
    const outcomes = await archive.commit({
      changes: [
        said('1', 'message/shop', secret),
        said('3', 'message/shop', { ...secret, original: `io.cozy.files:${moved.id}` }),
        moved,
      ],
      blobs: [{ sha256: moved.body.sha256, bytes: new Blob(['secret bytes']) }],
    });
    expect(outcomes).toEqual(['refused', 'refused', 'refused']);
    expect([await logText(), await db.blobs.count()]).toEqual([log, 1]);
  });

  test('erasing a record does not reach another source’s file that it names', async () => {
    const { save, saveFile, curate, bodies } = memoryArchive();
    await save(said('1', 'bill/evil', bill({ invoice: await saveFile('theirs.pdf', 'x') })));
    await curate(['1'], { do: 'erase' });
    expect(await bodies('file')).toHaveLength(1);
  });
});
