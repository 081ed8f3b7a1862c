import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { FILES } from '../soak/seeds.ts';
import { lockerCommands } from '../support/command.ts';
import { create, filesRule, folder, linkTo, upload } from '../support/cozy.ts';
import { openSignedIn, serveDemoShop } from '../support/demo-shop.ts';
import { ubl } from '../support/e-invoices.ts';
import { launchForTest } from '../support/extension.ts';
import { scratchFolder } from '../support/folders.ts';
import { downloadFrom, importFile } from '../support/household.ts';
import { bill, newDatabase } from '../support/locker.ts';
import { connect, serveLocker } from '../support/proxied-locker.ts';
import { postgresPrograms } from '../support/requirements.js';
import { startWeb } from '../support/web.ts';
import { dumpDatabases, plantKnownKey } from './indexed-db.ts';
import { DATABASES, documentsIn, LOCKER_HOST, recordsIn, SAMPLES, SHOP_HOST } from './samples.ts';

const BUNDLE = {
  manifest: JSON.stringify({
    slug: 'sample',
    name: 'Sample',
    version: '1.0.0',
    clientSide: true,
    vendor_link: 'https://sample.test/',
    permissions: { bills: { type: 'io.cozy.bills' } },
  }),
  code: 'void 0;',
};

/** A harvest, each kind of import, and each kind of decision. */
async function furnishBrowser(garner, shop) {
  const { service } = garner;
  const { run } = await garner.sync(await openSignedIn(garner, shop));
  const page = await garner.options('#/import');
  for (const kind of ['ofx', 'vcard', 'bookmarks', 'eml', 'png'])
    await importFile(page, `sample.${kind}`, FILES[kind]);
  await service.importRecords([
    { type: 'bill', key: 'a', body: bill('INV-1001', { vendor: 'Other', extra: [null] }) },
  ]);
  const rows = await garner.records();
  const bills = rows
    .filter(({ type }) => type === 'bill')
    .sort((a, b) =>
      `${a.body.vendor}${a.body.date}`.localeCompare(`${b.body.vendor}${b.body.date}`),
    );
  const [edited, deleted, erased, ...merged] = bills.map(({ id }) => id);
  await service.editRecords([edited], { do: 'edit', fields: { title: 'Thé & café' } });
  await service.editRecords([edited], { do: 'tag', tag: 'tax' });
  await service.setPayment(edited, rows.find(({ type }) => type === 'transaction').id, true);
  await service.editRecords([deleted], { do: 'delete' });
  await service.editRecords([erased], { do: 'erase' });
  await service.editRecords(merged, { do: 'merge' });
  // A bill that was read in a document, and confirmed.
  await importFile(page, 'invoice.xml', ubl());
  await service.readDocuments(await service.unreadDocuments());
  const read = (await garner.records()).find(({ body }) => body.vendorRef === 'R-1001');
  await service.editRecords([read.id], { do: 'confirm', fields: {} });
  await service.installBundle(BUNDLE, {});
  return run.source;
}

async function furnishLocker(app) {
  const note = await create(app, 'org.example.notes', { text: 'one' });
  await app.call('PUT', `/data/org.example.notes/${note.id}`, {
    _id: note.id,
    _rev: note.rev,
    text: 'two',
  });
  const papers = await folder(app, 'Papers');
  const lease = await upload(app, 'lease.txt', 'The lease', papers.id);
  await app.emit('bill/scanner', bill('scanned'));
  return { lease: lease.id, code: (await linkTo(app, filesRule(papers.id))).code };
}

test('stores the next set of samples', async () => {
  mkdirSync(SAMPLES, { recursive: true });
  const made = scratchFolder();
  const pack = (name, content) =>
    writeFileSync(join(made, `${name}.gz`), gzipSync(content, { level: 9 }));
  const web = await startWeb();
  onTestFinished(() => web.close());
  const [garner, locker] = [
    await launchForTest(web),
    await serveLocker(web, { host: LOCKER_HOST }),
  ];
  const { browser, service } = garner;
  await service.checkArchive();
  await plantKnownKey(garner.own);
  await browser.configure({ userScriptsAccess: true });
  const source = await furnishBrowser(garner, serveDemoShop(web, 4, [], SHOP_HOST));

  await connect(garner, locker.garner, locker.url);
  const shared = await furnishLocker(locker.app);
  expect((await service.syncDestination('locker')).trouble).toBeUndefined();

  const storage = await garner.options('#/storage');
  const backup = await downloadFrom(
    storage,
    storage.getByRole('button', { name: 'Download a backup' }),
  );
  writeFileSync(join(made, 'browser-backup.zip'), backup.bytes);
  pack('browser.json', JSON.stringify(await dumpDatabases(garner.own, DATABASES)));
  const expected = {
    ...shared,
    token: locker.app.token,
    source,
    harvested: await service.recordsOf(source),
    archive: await service.checkArchive(),
    records: await recordsIn(locker.app),
    documents: await documentsIn(locker.app),
  };
  pack('expected.json', JSON.stringify(expected));
  await garner.close();

  await locker.garner.output('backup', join(made, 'locker-backup.zip'));
  const database = await newDatabase();
  const onPostgres = lockerCommands(scratchFolder(), database);
  await onPostgres.output('restore', join(made, 'locker-backup.zip'));
  cpSync(join(locker.garner.data, 'files'), join(made, 'files'), { recursive: true });
  for (const [name, commands] of Object.entries({ sqlite: locker.garner, postgres: onPostgres })) {
    await commands.output(
      'service',
      'add',
      'imap',
      'server=mail.test',
      'login=ann',
      'password=sample',
      '--schedule',
      'none',
    );
    cpSync(join(commands.data, 'secret-key'), join(made, `${name}-secret-key`));
  }
  await locker.stop();
  pack('locker.sqlite', readFileSync(join(locker.garner.data, 'locker.sqlite')));
  const dump = execFileSync(join(postgresPrograms(), 'pg_dump'), [
    '--inserts',
    '--no-owner',
    database,
  ]);
  // Lines that begin with a backslash are for psql alone.
  pack('locker.sql', `${dump}`.replace(/^\\(un)?restrict .*$/gm, ''));
  cpSync(made, join(SAMPLES, `${readdirSync(SAMPLES).length + 1}`), { recursive: true });
});
