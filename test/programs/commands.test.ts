import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { backupStream } from '../../src/extension/archive/backup.ts';
import { checkBackup } from '../../src/extension/archive/restore.ts';
import { openStore } from '../../src/locker/store/open-store.ts';
import { builtAtFirstUse, lockerCommands, runCommand } from '../support/command.ts';
import { scratchFolder } from '../support/folders.ts';
import { bill, clientOf, fetchAt, onEachEngine } from '../support/locker.ts';
import { link, memoryArchive } from '../support/memory-archive.ts';
import { ownerOf, PASSPHRASE } from '../support/owner.ts';
import { freePort } from '../support/postgres.ts';

const runner = builtAtFirstUse();
const commandsOn = (data, database) => lockerCommands(data, database, runner);
const failure = (pattern) => ({ code: 1, stderr: expect.stringMatching(pattern) });

/** A locker that has been stopped, with a bill and its file. */
async function filled(database) {
  const garner = commandsOn(join(scratchFolder(), 'new folder'), database);
  const [locker, token] = [await garner.start(), await garner.token()];
  const { id } = await locker.as(token).emitFile('file/shop', '../été.txt', 'file contents');
  await locker
    .as(token)
    .emit('bill/shop', bill('a', { title: 'MARKER', invoice: `io.cozy.files:${id}` }));
  await locker.stop();
  async function tamper(statement) {
    const { db } = await openStore({ data: garner.data, database });
    await sql
      .raw(statement)
      .execute(db)
      .finally(() => db.destroy());
  }
  return { garner, token, tamper };
}

function flip(path, at) {
  const bytes = readFileSync(path);
  bytes[at] ^= 1;
  writeFileSync(path, bytes);
}

test('an empty folder becomes a private locker on loopback, which prints its link until it is used', async () => {
  const garner = lockerCommands(join(scratchFolder(), 'a', 'b'), undefined, runCommand);
  const locker = await garner.serve();
  expect(locker.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect((await locker.as().read('/status')).status).toBe('OK');
  await expect.poll(() => locker.printed.stdout).toContain('/auth/setup');
  const [setUp] = /http:\S+setup\S+/.exec(locker.printed.stdout);
  await ownerOf({ origin: locker.url, fetch }).setUp(setUp);
  expect(await garner.run('serve', '--port', `${locker.port}`)).toMatchObject(
    failure('Port \\d+ is in use'),
  );
  await locker.stop();
  expect(locker.printed.stderr).toContain('POST /auth/setup 303');
  expect(locker.printed.stderr).not.toContain(setUp.slice(-20));
  expect(
    [garner.data, join(garner.data, 'locker.sqlite')].map((path) => statSync(path).mode & 0o077),
  ).toEqual([0, 0]);

  const again = await garner.serve();
  await again.stop();
  expect(again.printed.stdout).not.toContain('setup');
  expect(await garner.output('passphrase')).toContain(
    `http://127.0.0.1:${again.port}/auth/setup?token=`,
  );
});

test('a mistake on the command line names its cause, and makes no locker', async () => {
  const garner = lockerCommands(join(scratchFolder(), 'none'), undefined, runCommand);
  for (const [args, cause] of [
    [['verify'], 'no locker in'],
    [['backup', 'x.zip'], 'no locker in'],
    [['token'], '--scope'],
    [['serv'], "unknown command 'serv'"],
    [
      ['verify', '--database', `postgres://127.0.0.1:${await freePort()}/x`],
      'PostgreSQL database: connection refused',
    ],
    [['token', '--scope', 'bills'], '“bills” is neither'],
    [['serve', '--port', '70000'], '0 to 65535'],
    [['serve', '--database', 'mysql://x'], 'postgres://'],
    [['instance', 'add', 'https://ann.test'], 'not a host name'],
    [['instance', 'add', 'ann.test', '--quota', 'lots'], '500MB'],
  ]) {
    expect(await garner.run(...args), `${args}`).toMatchObject(failure(cause));
  }
  expect(existsSync(garner.data)).toBe(false);
});

test('one flipped byte in a stored file, or wherever SQLite holds an entry’s text, fails verify and is placed', async () => {
  const { garner } = await filled();
  const [file] = readdirSync(join(garner.data, 'files'), { recursive: true }).filter(
    (name) => name.length > 2,
  );
  const path = join(garner.data, 'files', file);
  flip(path, 3);
  expect(await garner.run('verify')).toMatchObject({
    code: 1,
    stderr: `localhost: the file “../été.txt” was altered: ${path}\n`,
  });
  flip(path, 3);

  const database = join(garner.data, 'locker.sqlite');
  const places = [];
  for (const { index } of readFileSync(database, 'latin1').matchAll(/MARKER/g)) {
    flip(database, index);
    const { code, stderr } = await garner.run('verify');
    places.push(`${code} ${/entry \d|record \w{32}/.exec(stderr)}`);
    flip(database, index);
  }
  expect(places.sort()).toEqual(['1 entry 3', '1 entry 4', expect.stringMatching(/^1 record/)]);
  expect(await garner.output('verify')).toBe('localhost: 4 entries and 1 files are whole');
});

onEachEngine((makeDatabase) => {
  test('verify finds a changed, dropped or blanked entry, and rebuild mends what is derived', async () => {
    const database = await makeDatabase();
    const { garner, tamper } = await filled(database);
    for (const statement of [
      'update records set amount = 11',
      'delete from record_keys',
      "delete from records where list = 'bill'",
    ]) {
      await tamper(statement);
      expect(await garner.run('verify'), statement).toMatchObject(
        failure('current state.*garner rebuild'),
      );
      await garner.output('rebuild');
    }
    await garner.output('verify');
    if (database) {
      await tamper('update chunks set bytes = set_byte(bytes, 3, 0)');
      expect(await garner.run('verify')).toMatchObject(
        failure('été.txt” was altered: table chunks'),
      );
    }
    for (const [statement, place] of [
      ['delete from log where last = 4', 'entry 4'],
      ["update log set lines = replace(lines, 'MARKER', 'MARKEQ')", 'entry 3'],
      ["update log set lines = replace(lines, 'T', 't') where last = 2", 'entry 2'],
    ]) {
      await tamper(statement);
      expect(await garner.run('verify'), statement).toMatchObject(
        failure(`localhost: ${place} of the log`),
      );
    }
    expect(await garner.run('rebuild')).toMatchObject(failure('cannot be rebuilt'));
    expect(await garner.run('backup', join(garner.data, 'backup.zip'))).toMatchObject(
      failure('No backup was made'),
    );
  });

  test('a backup of a running locker restores on SQLite, with its passphrase and tokens, and in a browser', async () => {
    const { garner, token } = await filled(await makeDatabase());
    const locker = await garner.serve();
    await ownerOf({ origin: locker.url, fetch }).setUp(await garner.output('passphrase'));
    const path = join(scratchFolder(), 'backup.zip');
    await garner.output('backup', path);
    expect(await garner.run('restore', path)).toMatchObject(failure('already holds records'));
    for (const command of ['backup', 'restore'])
      expect(await garner.run(command, `${path}x/y`)).toMatchObject(
        failure('Cannot .*zipx/y: no such file or directory'),
      );

    const copy = commandsOn(scratchFolder());
    expect(await copy.output('restore', path)).toBe('localhost: 4 entries are restored');
    expect(await copy.output('verify')).toBe(await garner.output('verify'));
    const restored = await copy.start();
    for (const route of ['/getBills', '/sync/changes'])
      expect(await restored.as(token).read(route)).toEqual(await locker.as(token).read(route));
    const signIn = await ownerOf({ origin: restored.url, fetch }).visit('/');
    expect((await signIn.submit({ passphrase: PASSPHRASE })).text).toContain('2 records');

    const browser = memoryArchive();
    await (await checkBackup(new Blob([readFileSync(path)]))).restore(
      browser.db,
      browser.restoreTarget,
    );
    expect(await browser.bodies('bill')).toMatchObject([{ title: 'MARKER' }]);
  });

  test('a browser’s backup restores into a locker, and a damaged one leaves nothing', async () => {
    const browser = memoryArchive();
    await browser.saveFile('file', 'contents');
    await browser.save(link('one', {}));
    const bytes = Buffer.from(await new Response(backupStream(browser.db)).arrayBuffer());
    const path = join(scratchFolder(), 'backup.zip');
    const garner = commandsOn(scratchFolder(), await makeDatabase());
    for (const [content, cause] of [
      [Buffer.from(bytes.toString('latin1').replace('contents', 'Contents'), 'latin1'), 'files/'],
      [bytes.subarray(0, 500), 'not a Garner backup'],
    ]) {
      writeFileSync(path, content);
      expect(await garner.run('restore', path)).toMatchObject(failure(cause));
    }
    writeFileSync(path, bytes);
    expect(await garner.output('restore', path, '--instance', 'ann.test')).toMatch(
      /4 entries.*\n.*https:\/\/ann\.test\/auth\/setup/,
    );
    expect(await garner.output('verify')).toBe(
      'localhost: 0 entries and 0 files are whole\nann.test: 4 entries and 1 files are whole',
    );
  });

  test('an export is JSON Lines and files, inside its own folder', async () => {
    const { garner } = await filled(await makeDatabase());
    const folder = scratchFolder();
    await garner.output('export', folder);
    const read = (name) => readFileSync(join(folder, name), 'utf8');
    const [file, exported] = [JSON.parse(read('file.jsonl')), JSON.parse(read('bill.jsonl'))];
    expect(exported).toMatchObject({
      type: 'bill',
      body: { title: 'MARKER', invoice: `io.cozy.files:${file.via}` },
    });
    expect([file.path, read(file.path)]).toEqual([
      expect.stringMatching(/^files\/\w{32}\/[^/]*été\.txt$/),
      'file contents',
    ]);
    expect([
      read('log.jsonl').trim().split('\n').length,
      JSON.parse(read('garner-export.json')).format,
    ]).toEqual([4, 1]);
    expect(await garner.run('export', folder)).toMatchObject(failure('not empty'));
  });

  test('instances are added, changed and removed while the locker runs', async () => {
    const garner = commandsOn(scratchFolder(), await makeDatabase());
    const { port, stop } = await garner.serve();
    expect(await garner.output('instance', 'add', 'Ann.test', '--quota', '1.5GB')).toMatch(
      /^https:\/\/ann\.test\/auth\/setup\?token=\w+$/,
    );
    for (const host of ['ann.test', '127.0.0.1'])
      expect(await garner.run('instance', 'add', host)).toMatchObject(failure('already'));
    const token = await garner.token('file', '--instance', 'ann.test', '--name', 'Scanner');
    const at = (host) => clientOf(`https://${host}`, token, fetchAt(port));
    await at('ann.test').emitFile('file/scans', 'scan', 'x'.repeat(5000));
    expect(await garner.output('app', 'list', '--instance', 'ann.test')).toMatch(
      /^\w{32}\tScanner\tfile$/,
    );

    await garner.output(
      'instance',
      'set',
      'ann.test',
      '--rename',
      'lee.test',
      '--moved-to',
      'new.test',
    );
    expect(await garner.output('instance', 'list')).toMatch(
      /^localhost\t0 kB\tno quota\topen\nlee\.test\t5\.\d kB\t1\.5 GB\tmoved to https:\/\/new\.test$/,
    );
    expect([
      (await at('ann.test').get('/getFiles')).status,
      (await at('lee.test').get('/getFiles')).status,
    ]).toEqual([404, 410]);
    await garner.output('instance', 'set', 'lee.test', '--moved-to', 'none', '--blocked', 'yes');
    expect((await at('lee.test').get('/getFiles')).status).toBe(402);

    expect(await garner.run('instance', 'remove', 'lee.test')).toMatchObject(failure('add --yes'));
    await garner.output('instance', 'remove', 'lee.test', '--yes');
    await garner.output('instance', 'add', 'lee.test');
    expect((await at('lee.test').get('/getFiles')).status).toBe(401);
    expect(
      readdirSync(garner.data, { recursive: true }).filter((name) => name.length > 60),
    ).toEqual([]);
    expect(await stop()).toBe(0);
  });
});
