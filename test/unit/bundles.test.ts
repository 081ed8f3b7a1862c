import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { filesInArchive } from '../../src/core/formats/bundles/files.ts';
import { readBundleManifest } from '../../src/core/formats/bundles/manifest.ts';
import { addedPermissions } from '../../src/core/model/bundles.ts';
import { Problem } from '../../src/core/model/notices.ts';
import {
  billKeyOf,
  billOf,
  dayOf,
  fileKeyOf,
  identityOf,
} from '../../src/extension/clisk/entries-to-records.ts';
import { secretsIn, storable } from '../../src/extension/clisk/redact-secrets.ts';
import { filesOf, tarOf, zipOf } from '../support/bundle-archives.ts';

const MANIFEST = { slug: 'eau', name: 'Éau', version: '1.0.0', clientSide: true };
const terms = (changes) => readBundleManifest(JSON.stringify({ ...MANIFEST, ...changes }));
const BUNDLE = { manifest: JSON.stringify(MANIFEST), code: '"é";' };
const opened = async (archive) => filesInArchive(new Blob([await archive]));

describe('a manifest', () => {
  test.each([
    ['https://particulier.edf.fr/x', ['*.edf.fr']],
    ['https://shop.example.co.uk', ['*.example.co.uk']],
    ['https://mine.github.io', ['*.mine.github.io']],
    ['https://co.uk', ['co.uk']],
    ['http://127.0.0.1:8080', ['127.0.0.1']],
    ['https://*.fr', []],
    ['Link to the target website', []],
  ])('with the vendor_link %s starts from %j', (vendor_link, hosts) => {
    expect(terms({ vendor_link }).hosts).toEqual(hosts);
  });

  test.each([
    [{ clientSide: false }, /server_konnector/],
    [{ slug: '../other' }, /slug/],
    [{ cookie_domains: ['*'] }, /cookie_domains/],
    [{ filler: 'x'.repeat(300_000) }, /longer than/],
  ])('is refused with its cause (%#)', (changes, cause) => {
    expect(() => terms(changes)).toThrow(cause);
  });

  test('wants more when it gains a host, a write, a cookie or another publisher', () => {
    const bills = (verbs) => ({ permissions: { a: { type: 'io.cozy.bills', verbs } } });
    const held = terms(bills(['GET']));
    const more = (changes) => addedPermissions(terms({ ...bills(['GET']), ...changes }), held);
    expect(more({ version: '2.0.0', permissions: {} })).toEqual([]);
    expect(more(bills(['ALL']))).toEqual(['bill']);
    expect(more({ cookie_domains: ['https://a.fr'] })).toEqual(['a.fr', 'https://a.fr']);
    expect(more({ editor: 'Other' })).toEqual(['publisher Other']);
  });

  test('with any value in any field is read, or refused with a cause', () => {
    const field = fc.constantFrom(
      'slug',
      'editor',
      'developer',
      'vendor_link',
      'cookie_domains',
      'permissions',
      'locales',
    );
    fc.assert(
      fc.property(field, fc.jsonValue(), (name, value) => {
        try {
          expect(terms({ [name]: value }).name).toBe('Éau');
        } catch (error) {
          expect(error).toBeInstanceOf(Problem);
        }
      }),
    );
  });
});

describe.each([tarOf, zipOf])('an archive made by %o', (pack) => {
  test('gives the built bundle, wherever it lies', async () => {
    const source = {
      'eau/manifest.konnector': '{}',
      ...filesOf({ manifest: '', code: '' }, '__MACOSX/'),
    };
    expect(await opened(pack({ ...source, ...filesOf(BUNDLE, 'eau/build/') }))).toEqual(BUNDLE);
    const marked = { ...BUNDLE, manifest: `\ufeff${BUNDLE.manifest}` };
    expect(await opened(pack(filesOf(marked, './')))).toEqual(BUNDLE);
  });

  test('is whole or refused, wherever it is cut or changed', async () => {
    const archive = await pack(filesOf(BUNDLE));
    await fc.assert(
      fc.asyncProperty(fc.nat(archive.length - 1), fc.boolean(), async (at, isCut) => {
        const damaged = isCut
          ? archive.subarray(0, at)
          : Uint8Array.from(archive).with(at, archive[at] ^ 1);
        const result = await opened(damaged).catch((error) => error);
        if (!(result instanceof Problem)) expect(result).toEqual(BUNDLE);
      }),
    );
  });

  test('with code past the limit is refused', async () => {
    const large = pack(filesOf({ ...BUNDLE, code: ' '.repeat(21 * 2 ** 20) }));
    await expect(opened(large)).rejects.toThrow(/too_large/);
  });
});

test('an archive that unpacks past the limit is refused', async () => {
  await expect(opened(gzipSync(Buffer.alloc(101 * 2 ** 20)))).rejects.toThrow(/too_large/);
});

describe('what a bundle saves', () => {
  test('a file’s key is its attributes’ values, in the order of their names', () => {
    const entry = { vendorRef: 7, filename: 'a.pdf', fileAttributes: { name: 'b' } };
    expect(fileKeyOf(entry, ['vendorRef', 'absent', 'fileAttributes.name'])).toBe('####b####7');
    expect(fileKeyOf(entry, ['absent'])).toBe('a.pdf');
  });

  test('a date keeps its day, whether it was made in UTC or in the person’s zone', () => {
    for (const date of [
      '2026-03-01',
      '2026-03-01T00:00:00.000Z',
      '2026-03-01T00:30:00+02:00',
      new Date(2026, 2, 1).toISOString(),
    ])
      expect(dayOf(date)).toBe('2026-03-01');
    expect(dayOf('01/03/2026')).toBeUndefined();
  });

  test('bills that look alike differ by their files, unless the bundle names its own keys', () => {
    const bill = { date: '2026-03-01', amount: 5, vendor: 'Eau', ref: 1 };
    expect(billKeyOf(bill, {}, 'a')).not.toBe(billKeyOf(bill, {}, 'b'));
    expect(billKeyOf(bill, { keys: ['ref'] }, 'a')).toBe(
      billKeyOf({ ref: 1 }, { keys: ['ref'] }, 'b'),
    );
  });

  test('a bill keeps its own fields, and no token', () => {
    const entry = {
      date: '2026-03-01',
      currency: '£',
      meter: { reading: 4, accessToken: 'a' },
      link: 'https://eau.fr/bill?key=b',
      requestOptions: { headers: { 'X-Key': 'c' } },
      note: 'eyJhbGci.eyJzdWIi.d',
    };
    expect(billOf(entry, { contractId: 'home' })).toEqual({
      date: '2026-03-01',
      amount: null,
      currency: 'GBP',
      meter: { reading: 4 },
      link: 'https://eau.fr/bill',
      note: '•••',
      contractId: 'home',
      contractLabel: 'home',
    });
  });

  test('a bare contact is wrapped, and plain lists take Cozy’s shape', () => {
    expect(
      identityOf({ name: { fullName: 'Ann' }, email: ['a@eau.fr'], phone: [{ number: '01 99' }] }),
    ).toEqual({
      contact: {
        name: { fullName: 'Ann' },
        fullname: 'Ann',
        email: [{ address: 'a@eau.fr' }],
        phone: [{ number: '0199' }],
      },
    });
  });

  test('a name is whole under either spelling, and a birthday is a day', () => {
    const birthday = new Date(1980, 0, 2).toISOString();
    expect(
      identityOf({ name: { givenName: 'Ann', lastName: 'Lee' }, birthday }).contact,
    ).toMatchObject({
      fullname: 'Ann Lee',
      birthday: '1980-01-02',
    });
  });

  test('nothing that is stored stands under a secret’s name', () => {
    const key = fc.constantFrom('a', 'b', 'password', 'Authorization');
    const body = fc.object({ key, values: [fc.string({ minLength: 4 })] });
    fc.assert(fc.property(body, (given) => void expect(secretsIn(storable(given))).toEqual([])));
  });
});
