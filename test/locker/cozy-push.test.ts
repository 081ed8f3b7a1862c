import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { english } from '../../src/core/model/locales.ts';
import { approvedClients, revokeClient } from '../../src/locker/store/clients.ts';
import { attributes, create, folder, upload } from '../support/cozy.ts';
import { browserFor, cozyOf, FOLDER, SCOPE } from '../support/cozy-pusher.ts';
import { openLocker } from '../support/locker.ts';
import { said } from '../support/memory-archive.ts';
import { signedInOwner } from '../support/settings.ts';
import { runsFor } from '../support/skipping.ts';

let locker;

beforeAll(async () => {
  locker = await openLocker();
});

afterAll(() => locker?.remove());

async function setUp(options) {
  const cozy = await cozyOf(await locker.person());
  return { cozy, a: await browserFor(cozy, options) };
}

const sentence = ({ trouble }) => english.explain(trouble.notice);
const isUpload = (name) => name.includes('Type=file');
const values = (docs, field) => docs.map((doc) => doc[field]).sort();
const refusals = async (browser) =>
  (await browser.backlog()).refused.map(({ record, reason }) => [
    record.body.name ?? record.body.fullname,
    english.explain(reason),
  ]);

async function reconnect(browser) {
  await browser.disconnect();
  await browser.connect();
  expect((await browser.sync()).trouble).toBeUndefined();
}

describe('what is sent', () => {
  test('a paper becomes its file’s qualification, once Papers is ticked', async () => {
    const { cozy, a } = await setUp({ kept: ['paper'] });
    const file = await a.saveDocument('march.pdf', 'pay');
    const body = { title: 'Pay slip March', date: '2025-03-31', kind: 'payslip', file };
    await a.save(said('march', 'paper/shop', body));
    expect((await a.sync('due')).trouble).toBeUndefined();
    expect(await cozy.files()).toEqual([]);

    await a.untick([]);
    expect((await a.sync('due')).trouble).toBeUndefined();
    const metadata = async () => (await cozy.files()).map((held) => held.metadata);
    expect(await metadata()).toMatchObject([
      {
        title: 'Pay slip March',
        issueDate: '2025-03-31T12:00:00.000Z',
        qualification: { label: 'pay_sheet', sourceCategory: 'employer' },
      },
    ]);
    expect(await cozy.docs('bills')).toEqual([]);
    a.writes();
    await a.sync();
    expect(a.writes()).toEqual([]);

    await a.curate(['march'], { do: 'edit', fields: { kind: 'tax' } });
    await a.sync('due');
    expect((await metadata()).map(({ qualification }) => qualification)).toEqual([
      { label: 'other_tax_document', subjects: ['tax'] },
    ]);
  });

  test('a bill links both ways to its qualified file, and a second pass writes nothing', async () => {
    const { cozy, a } = await setUp();
    const metadata = { subPath: '2025/Home & garden', qualification: { label: 'isp_invoice' } };
    await a.saveBill('1', { amount: -12.5, _deleted: true, _odd: 1 }, 'bytes', { metadata });
    await a.curate(['1'], { do: 'edit', fields: { title: 'Mine' } });
    await a.saveContact('bob', { name: { givenName: 'Bob', familyName: 'Ray' } });
    await a.save(said('me', 'identity/shop', { identifier: 'ann', contact: { fullname: 'Ann' } }));
    const digests = [];
    a.network = (send, name, { headers }) => {
      if (isUpload(name)) digests.push(headers['content-md5']);
      return send();
    };
    expect((await a.sync('due')).trouble).toBeUndefined();

    const [file] = await cozy.files();
    expect(digests).toEqual([createHash('md5').update('bytes').digest('base64')]);
    expect(file).toMatchObject({
      path: `${FOLDER}/2025/Home & garden/1.pdf`,
      mime: 'application/pdf',
      cozyMetadata: { sourceAccountIdentifier: 'ann@mail.example' },
      metadata: {
        contentAuthor: 'shop.example',
        issueDate: '2025-03-01T12:00:00.000Z',
        qualification: {
          label: 'isp_invoice',
          purpose: 'invoice',
          sourceCategory: 'telecom',
          sourceSubCategory: 'internet',
          subjects: ['subscription'],
        },
      },
    });
    expect(await cozy.docs('bills')).toMatchObject([
      {
        title: 'Mine',
        amount: 12.5,
        isRefund: true,
        date: '2025-03-01T12:00:00.000Z',
        invoice: `io.cozy.files:${file.id}`,
        relationships: { document: { data: { _id: file.id, _type: 'io.cozy.files' } } },
      },
    ]);
    expect(await cozy.docs('contacts')).toMatchObject([
      {
        displayName: 'bob',
        indexes: { byFamilyNameGivenNameEmailCozyUrl: 'raybobbob@mail.example' },
      },
    ]);
    expect(await cozy.docs('identities')).toMatchObject([
      { identifier: 'ann', source: 'connector' },
    ]);

    a.writes();
    await a.sync('due');
    expect(a.requests).toEqual([]);
    await reconnect(a);
    expect(a.writes()).toEqual(['DELETE /auth/register/x']);
  });

  test('kept types stay with their files, as mail does, and go once they are ticked', async () => {
    const { cozy, a } = await setUp({ kept: ['bill', 'contact'] });
    await a.saveBill('1');
    await a.saveContact('bob');
    await a.saveDocument('loose.pdf', 'loose');
    const original = await a.saveDocument('mail.eml', 'mail');
    await a.save(
      said('mail', 'message/shop', { subject: '', to: [], date: null, text: '', original }),
    );
    await a.readWaiting();
    await a.sync();
    expect([await cozy.paths(), await cozy.docs('bills'), await cozy.docs('contacts')]).toEqual([
      [`${FOLDER}/loose.pdf`],
      [],
      [],
    ]);

    await a.untick(['file']);
    await a.sync('due');
    expect([values(await cozy.docs('bills'), 'invoice'), (await cozy.paths()).length]).toEqual([
      [undefined],
      1,
    ]);
    await a.untick([]);
    await a.sync('due');
    const files = await cozy.files();
    expect(values(files, 'name')).toEqual(['1.pdf', 'loose.pdf']);
    expect(values(await cozy.docs('bills'), 'invoice')).toEqual([`io.cozy.files:${files[0].id}`]);
  });
});

describe('later changes', () => {
  test('an update keeps what Cozy’s apps added or changed, down to the items of a list', async () => {
    const { cozy, a } = await setUp();
    await a.saveContact('bob', { company: 'Old', note: 'site', jobTitle: 'Cook' });
    await a.sync();
    const [sent] = await cozy.docs('contacts');
    const relationships = { groups: { data: [{ _id: 'g', _type: 'io.cozy.contacts.groups' }] } };
    const email = [...sent.email, { address: 'added@cozy.example' }];
    await cozy.change('contacts', sent, { relationships, email, note: 'by hand' });

    await a.saveContact('bob', {
      company: 'New',
      note: 'site again',
      email: [{ address: 'new@mail.example' }],
    });
    await a.sync();
    const [after, ...others] = await cozy.docs('contacts');
    expect(after).toMatchObject({ _id: sent._id, company: 'New', note: 'by hand', relationships });
    expect([values(after.email, 'address'), after.jobTitle, others]).toEqual([
      ['added@cozy.example', 'new@mail.example'],
      undefined,
      [],
    ]);
  });

  test('new bytes and a new name go to the same file, with the tags and metadata that it was given', async () => {
    const { cozy, a } = await setUp();
    await a.saveBill('1');
    await a.sync();
    const [{ id, metadata }] = await cozy.files();
    await upload(cozy, 'March.pdf', 'theirs', (await cozy.files())[0].dir_id);
    await cozy.call(
      'PATCH',
      `/files/${id}`,
      attributes({ tags: ['tax'], metadata: { ...metadata, mine: 1 } }),
    );
    await a.saveDocument('1.pdf', 'corrected');
    await a.curate(['1.pdf'], { do: 'edit', fields: { name: 'March.pdf' } });
    await a.sync();
    expect(await cozy.files()).toMatchObject([
      {
        id,
        name: 'March (2).pdf',
        tags: ['tax'],
        metadata: { mine: 1, qualification: { label: 'other_invoice' } },
      },
      { name: 'March.pdf' },
    ]);
    expect(await cozy.content(id)).toBe('corrected');

    await cozy.call('PUT', `/files/${id}`, Buffer.from('annotated'));
    await a.saveDocument('1.pdf', 'corrected again');
    await a.sync();
    expect([await cozy.content(id), (await cozy.files()).length]).toEqual(['annotated', 2]);
  });

  test('a browser that knows less does not undo an edit, and sends its own', async () => {
    const { cozy, a } = await setUp();
    const b = await browserFor(cozy);
    await a.saveBill('1', { title: 'Site' }, 'one download');
    await b.saveBill('1', { title: 'Site' }, 'another download');
    await a.curate(['1'], { do: 'edit', fields: { title: 'From A' } });
    await a.sync();
    await b.sync();
    expect(b.writes()).toEqual([]);
    for (const status of ['paid', 'refunded']) {
      await b.curate(['1'], { do: 'edit', fields: { status } });
      await b.sync();
      expect(await cozy.docs('bills')).toMatchObject([{ title: 'From A', status }]);
    }
    await reconnect(a);
    expect(await cozy.docs('bills')).toMatchObject([{ title: 'From A', status: 'refunded' }]);
  });

  test('what is deleted or erased in Garner stays on the Cozy, and what was never sent is not', async () => {
    const { cozy, a } = await setUp();
    for (const key of ['1', '2']) await a.saveBill(key);
    await a.sync();
    await a.saveBill('3');
    await a.curate(['1', '3'], { do: 'erase' });
    await a.curate(['2'], { do: 'delete' });
    a.writes();
    await a.sync();
    expect([a.writes(), values(await cozy.docs('bills'), 'vendorRef')]).toEqual([[], ['1', '2']]);
    expect(
      (await a.db.syncReceipts.toArray()).filter(({ type, prints }) => type === 'bill' && prints),
    ).toEqual([]);
  });

  test('a merge leaves one document, a split brings the other back, and one that was worked on stays', async () => {
    const { cozy, a } = await setUp();
    for (const key of ['bob', 'rob']) await a.saveContact(key);
    await a.sync();
    const addresses = async () =>
      (await cozy.docs('contacts')).map(({ email }) => values(email, 'address').join()).sort();
    await a.curate(['bob', 'rob'], { do: 'merge' });
    await a.sync();
    expect(await addresses()).toEqual(['bob@mail.example,rob@mail.example']);
    await a.curate(['bob'], { do: 'split', member: (await a.recordOf('bob')).members[0].id });
    await a.sync();
    expect(await addresses()).toEqual(['bob@mail.example', 'rob@mail.example']);

    for (const doc of await cozy.docs('contacts'))
      await cozy.change('contacts', doc, { note: 'mine' });
    await a.curate(['bob', 'rob'], { do: 'merge' });
    await a.sync();
    expect(values(await cozy.docs('contacts'), 'note')).toEqual(['mine', 'mine']);
  });

  test('what the person removed on the Cozy comes back neither with a change nor with a new connection', async () => {
    const { cozy, a } = await setUp();
    for (const key of ['1', '2', '3']) await a.saveBill(key);
    await a.sync();
    const [one, two] = await cozy.files();
    for (const { id } of [one, two]) await cozy.call('DELETE', `/files/${id}`);
    await cozy.call('DELETE', `/files/trash/${two.id}`);
    for (const bill of await cozy.docs('bills'))
      if (bill.vendorRef !== '2') await cozy.remove('bills', bill);
    for (const key of ['1', '2', '3']) await a.saveBill(key, { amount: 11 }, `new ${key}`);
    await a.sync();
    await reconnect(a);
    expect([await cozy.paths(), values(await cozy.docs('bills'), 'vendorRef')]).toEqual([
      [`${FOLDER}/3.pdf`],
      ['2'],
    ]);
  });
});

describe('what the Cozy already has', () => {
  test('another file or folder of the same name is left as it is', async () => {
    const { cozy, a } = await setUp();
    const top = await folder(cozy, 'Administrative');
    await upload(cozy, 'shop.example', 'a file', top.id);
    const own = await folder(
      cozy,
      'ann@mail.example',
      (await folder(cozy, 'shop.example (2)', top.id)).id,
    );
    const theirs = await upload(cozy, '1.pdf', 'theirs', own.id);
    await a.saveBill('1');
    await a.sync();
    await reconnect(a);
    expect(await cozy.paths()).toEqual([
      '/Administrative/shop.example',
      '/Administrative/shop.example (2)/ann@mail.example/1 (2).pdf',
      '/Administrative/shop.example (2)/ann@mail.example/1.pdf',
    ]);
    expect(await cozy.content(theirs.id)).toBe('theirs');
  });

  test('a konnector’s bill stands for one of Garner’s, with its file, and is never written to', async () => {
    const { cozy, a } = await setUp();
    const file = await upload(cozy, 'konnector.pdf');
    const bill = {
      vendor: 'SHOP.example',
      date: '2025-02-28T23:00:00.000Z',
      amount: 10,
      currency: '€',
    };
    const twin = await create(cozy, 'io.cozy.bills', {
      ...bill,
      invoice: `io.cozy.files:${file.id}`,
    });
    await create(cozy, 'io.cozy.bills', { ...bill, vendorRef: 'another order' });
    for (const key of ['1', '2']) await a.saveBill(key);
    await a.sync();
    await a.curate(['1', '2'], { do: 'edit', fields: { title: 'Mine' } });
    await a.sync();
    await reconnect(a);
    const bills = await cozy.docs('bills');
    expect([bills.length, (await cozy.paths()).length]).toEqual([3, 2]);
    expect(bills.find(({ _id }) => _id === twin.id)._rev).toBe(twin.rev);
  });

  test.each([
    ['bob', 'rob'],
    ['rob', 'bob'],
  ])('the Cozy’s own %s still stands for him once %s is merged in', async (known, other) => {
    const { cozy, a } = await setUp();
    await create(cozy, 'io.cozy.contacts', { email: [{ address: `${known}@mail.example` }] });
    await a.saveContact(known);
    await a.sync();
    await a.saveContact(other);
    await a.curate([known, other], { do: 'merge' });
    await a.sync();
    expect(await cozy.docs('contacts')).toHaveLength(1);
  });

  test('a file with the same bytes or the same konnector’s key, and a known contact, are not sent again', async () => {
    const { cozy, a } = await setUp();
    const [same, keyed] = [
      await upload(cozy, 'scan.pdf', 'PDF of 1'),
      await upload(cozy, 'keyed.pdf'),
    ];
    await cozy.call(
      'PATCH',
      `/files/${keyed.id}`,
      attributes({ metadata: { fileIdAttributes: 'K' } }),
    );
    await create(cozy, 'io.cozy.contacts', {
      fullname: 'Robert',
      email: [{ address: 'BOB@mail.example' }],
    });
    // Only a konnector's own token gets these from a Cozy.
    const cozyMetadata = { createdByApp: 'shop', sourceAccountIdentifier: 'ann@mail.example' };
    a.network = async (send, name) => {
      if (name !== 'POST /files/_find') return send();
      const found = await (await send()).json();
      for (const file of found.data)
        if (file.id === keyed.id) Object.assign(file.attributes, { cozyMetadata });
      return Response.json(found);
    };
    await a.saveBill('1');
    await a.saveBill('2', {}, 'rebuilt', { metadata: { fileIdAttributes: 'K' } });
    for (const key of ['bob', 'eve']) await a.saveContact(key);
    await a.sync();
    expect(await cozy.paths()).toEqual(['/keyed.pdf', '/scan.pdf']);
    expect(values(await cozy.docs('bills'), 'invoice')).toEqual(
      [same, keyed].map(({ id }) => `io.cozy.files:${id}`).sort(),
    );
    expect(values(await cozy.docs('contacts'), 'fullname')).toEqual(['Robert', 'eve']);
  });
});

describe('when something is wrong', () => {
  test('a refused record is named and blocks no other, and its bill is linked when it gets through', async () => {
    const { cozy, a } = await setUp();
    await a.saveBill('big', {}, 'x'.repeat(200));
    await a.saveBill('small');
    for (const key of ['bob', 'eve']) await a.saveContact(key);
    cozy.strict.largest = 100;
    a.network = (send, name, { body }) =>
      name.startsWith('PUT') && body.includes('"bob"')
        ? Response.json({ error: 'forbidden', reason: 'not Bob' }, { status: 403 })
        : send();
    expect((await a.sync()).trouble).toBeUndefined();
    expect(await refusals(a)).toEqual([
      ['bob', 'The Cozy refused: not Bob'],
      ['big.pdf', 'It is larger than the Cozy accepts.'],
    ]);
    expect([await cozy.paths(), values(await cozy.docs('contacts'), 'fullname')]).toEqual([
      [`${FOLDER}/small.pdf`],
      ['eve'],
    ]);
    a.writes();
    await a.sync('due');
    expect(a.requests).toEqual([]);

    cozy.strict.largest = 1000;
    a.network = (send) => send();
    await a.sync();
    expect(await refusals(a)).toEqual([]);
    expect((await cozy.docs('bills')).filter(({ invoice }) => invoice)).toHaveLength(2);
  });

  test.each([
    ['no room', () => undefined, 'The Cozy is full', []],
    ['a hang-up', () => Promise.reject(new TypeError()), 'cannot be reached', []],
    ['a 500', () => new Response('', { status: 500 }), 'status 500', ['big.pdf']],
  ])('a file that meets %s waits, and the rest goes', async (_, fault, text, named) => {
    const { cozy, a } = await setUp();
    await a.saveBill('big', {}, 'x'.repeat(200));
    await a.saveDocument('small.pdf', 'small');
    cozy.strict.room = 100;
    a.network = (send, name) => (name.includes('big.pdf') && fault()) || send();
    const link = await a.sync();
    expect([sentence(link), a.wakes]).toEqual([
      expect.stringContaining(text),
      [link.trouble.retryAt],
    ]);
    expect((await refusals(a)).map(([name]) => name)).toEqual(named);
    expect([await cozy.paths(), (await a.backlog()).total]).toEqual([
      [`${FOLDER}/small.pdf`],
      1 - named.length,
    ]);

    cozy.strict.room = 1000;
    a.network = (send) => send();
    expect((await a.sync()).trouble).toBeUndefined();
    expect(values(await cozy.docs('bills'), 'invoice')).toEqual([
      `io.cozy.files:${(await cozy.files())[0].id}`,
    ]);
  });

  test.each([
    ['unpaid', 'The Cozy is blocked', true],
    ['blocked', 'The Cozy is blocked', true],
    ['moved', 'has moved to https://new.test.', false],
    ['renamed', 'Disconnect, then connect to its new address', false],
  ])('a Cozy that is %s in the middle of a pass says so', async (state, text, isRetried) => {
    const { cozy, a } = await setUp();
    await a.saveContact('bob');
    a.network = (send, name) => {
      if (name.startsWith('PUT')) cozy.strict.state = state;
      return send();
    };
    const link = await a.sync();
    expect([sentence(link), 'retryAt' in link.trouble]).toEqual([
      expect.stringContaining(text),
      isRetried,
    ]);
    a.writes();
    await a.saveContact('eve');
    await a.sync('change');
    expect([a.requests, await a.backlog()]).toMatchObject([[], { total: 2, refusedCount: 0 }]);
  });

  test('Garner asks for four doctypes, renews a token that gets a 400, and stops when it is revoked', async () => {
    const { cozy, a } = await setUp({ isConnected: false });
    const owner = await signedInOwner(cozy);
    let asked;
    const ask = (address) => {
      asked = Object.fromEntries(new URL(address).searchParams);
      return owner.approve(address);
    };
    await a.pair(cozy.host, 'Laptop', ask);
    expect(asked).toMatchObject({ scope: SCOPE, code_challenge_method: 'S256' });
    await a.sync();
    cozy.strict.expireTokens();
    await a.saveContact('bob');
    a.writes();
    expect((await a.sync()).trouble).toBeUndefined();
    expect(a.writes()).toEqual(['POST /auth/access_token', expect.stringMatching(/^PUT/)]);

    const tenant = await cozy.tenant();
    for (const { id } of await approvedClients(tenant)) await revokeClient(tenant, id);
    const link = await a.sync();
    expect([sentence(link), link.trouble.retryAt]).toEqual([
      expect.stringContaining('The Cozy has withdrawn'),
      undefined,
    ]);
  });
});

describe('no duplicates', () => {
  async function harvest(browser, name) {
    // Shops rebuild a PDF at each download.
    await browser.saveBill('1', {}, `1 for ${name}`);
    await browser.saveBill('2', { vendorRef: undefined }, `2 for ${name}`, { name: '1.pdf' });
    await browser.saveContact('bob');
    await browser.save(said('me', 'identity/shop', { identifier: 'ann', contact: {} }));
  }

  async function expectEachOnce(cozy) {
    const [files, bills] = [await cozy.files(), await cozy.docs('bills')];
    expect(values(files, 'path')).toEqual([`${FOLDER}/1 (2).pdf`, `${FOLDER}/1.pdf`]);
    expect(values(bills, 'invoice')).toEqual(files.map(({ id }) => `io.cozy.files:${id}`).sort());
    expect([(await cozy.docs('contacts')).length, (await cozy.docs('identities')).length]).toEqual([
      1, 1,
    ]);
    return bills;
  }

  /** The request that is `at` in turn fails. With `isFinal` so do the rest, as when the browser closes. */
  function breaking({ at, isActedOn, isFinal }) {
    let count = 0;
    return async (send) => {
      const number = count++;
      if (number < at || (number > at && !isFinal)) return send();
      if (number === at && isActedOn) await (await send()).arrayBuffer();
      throw new TypeError('Failed to fetch');
    };
  }

  test('whichever write loses its reply, and even if every receipt is then lost', async () => {
    const { cozy, a } = await setUp();
    await harvest(a, 'a');
    const lost = new Set();
    a.network = async (send, name) => {
      const reply = await send();
      if (!reply.ok || !/Type=|^PUT/.test(name)) return reply;
      expect(lost).not.toContain(name.replace(/&MetadataID.*/, ''));
      lost.add(name.replace(/&MetadataID.*/, ''));
      throw new TypeError('Failed to fetch');
    };
    for (let passes = 0; (await a.sync()).trouble && passes < 20; passes++) {
      await a.disconnect();
      await a.connect();
    }
    // Three folders, two files and four documents.
    expect(lost.size).toBe(9);
    await expectEachOnce(cozy);
  });

  test('from two browsers that upload one file at once, under different names', async () => {
    const { cozy, a } = await setUp();
    const b = await browserFor(cozy);
    await a.saveBill('1');
    await b.saveBill('1', {}, 'rebuilt', { name: 'other.pdf' });
    b.network = async (send, name) => {
      if (isUpload(name)) await a.sync();
      return send();
    };
    await b.sync();
    const live = (await cozy.files()).filter(({ trashed }) => !trashed);
    expect(live).toHaveLength(1);
    expect(values(await cozy.docs('bills'), 'invoice')).toEqual([`io.cozy.files:${live[0].id}`]);
  });

  test('from two browsers, through any breaks, edits and new connections', async () => {
    const fault = fc.record({
      at: fc.noBias(fc.nat(36)),
      isActedOn: fc.boolean(),
      isFinal: fc.boolean(),
    });
    const turn = fc.record({
      fault,
      reconnects: fc.boolean(),
      rests: fc.nat(3).map((n) => n === 0),
    });
    const rounds = fc.array(fc.record({ turns: fc.tuple(turn, turn), edits: fc.boolean() }), {
      minLength: 1,
      maxLength: 3,
    });
    const property = fc.asyncProperty(rounds, async (story) => {
      const { cozy, a } = await setUp();
      const browsers = [a, await browserFor(cozy)];
      await Promise.all(browsers.map(harvest));
      let title;
      for (const [round, { turns, edits }] of story.entries()) {
        if (edits) {
          title = `Edit ${round}`;
          await a.curate(['1'], { do: 'edit', fields: { title } });
        }
        await Promise.all(
          browsers.map(async (browser, index) => {
            const { fault, reconnects, rests } = turns[index];
            browser.network = breaking(fault);
            if (!rests) await browser.sync();
            if (reconnects) await browser.disconnect().then(browser.connect);
          }),
        );
      }
      for (const browser of browsers) browser.network = (send) => send();
      for (const link of await Promise.all(browsers.map((browser) => browser.sync())))
        expect(link.trouble).toBeUndefined();
      const bills = await expectEachOnce(cozy);
      expect(bills.find(({ vendorRef }) => vendorRef === '1').title).toBe(title);
      for (const browser of browsers)
        expect(await browser.backlog()).toMatchObject({ total: 0, refusedCount: 0 });
    });
    await fc.assert(property, { seed: 42, numRuns: runsFor(12) });
  });
});
