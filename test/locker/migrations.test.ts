import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { build } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { backUp } from '../../src/locker/admin/backup.ts';
import { restore } from '../../src/locker/admin/restore.ts';
import { folderByteStore } from '../../src/locker/store/folder-byte-store.ts';
import { listInstances, tenantOf, whileLocked } from '../../src/locker/store/instances.ts';
import { LOCKER_FORMAT } from '../../src/locker/store/migrations.ts';
import { openStore } from '../../src/locker/store/open-store.ts';
import { storedLocker } from '../formats/lockers.ts';
import { withSampleSteps } from '../formats/sample-steps.ts';
import { storedSets } from '../formats/samples.ts';
import { ROOT, scratchFolder } from '../support/folders.ts';
import { unzip } from '../support/household.ts';
import { inPostgres, onEachEngine } from '../support/locker.ts';

let built;

beforeAll(async () => {
  // Inside the checkout, where the process finds its packages.
  mkdirSync(join(ROOT, 'node_modules/.cache'), { recursive: true });
  built = mkdtempSync(join(ROOT, 'node_modules/.cache/migrate-'));
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    build: {
      ssr: join(ROOT, 'test/formats/migrate-process.ts'),
      outDir: built,
      rolldownOptions: { output: { entryFileNames: '[name].mjs', chunkFileNames: '[name].mjs' } },
    },
  });
});

afterAll(() => rmSync(built, { recursive: true, force: true }));

function startProcess({ data, database }) {
  const args = database ? [data, database] : [data];
  const child = fork(join(built, 'migrate-process.mjs'), args, { execArgv: [] });
  const said = [];
  child.on('message', (message) => said.push(message));
  onTestFinished(() => child.kill('SIGKILL'));
  return {
    child,
    said,
    exited: once(child, 'exit'),
    reaches: (place) => expect.poll(() => said).toContain(place),
    goOn: () => child.send('go'),
  };
}

/** With no help from Garner, so that looking migrates nothing. */
async function query({ data, database }, text) {
  if (database) return (await inPostgres(database, text)).rows;
  const file = new Sqlite(join(data, 'locker.sqlite'));
  const rows = file.prepare(text).all();
  file.close();
  return rows;
}

/** Every column and index, in no particular order of columns. */
function schemaOf(location) {
  const onPostgres = `
    select concat_ws(' ', table_name, column_name, data_type, is_nullable, collation_name) as line
    from information_schema.columns where table_schema = 'public'
    union select indexdef from pg_indexes where schemaname = 'public' order by 1`;
  const onSqlite = `
    select concat_ws(' ', t.name, t.wr, c.name, lower(c.type), c."notnull", c.pk) as line
    from pragma_table_list t, pragma_table_info(t.name) c where t.name not like 'sqlite%'
    union select sql from sqlite_master where type = 'index' and sql is not null order by 1`;
  return query(location, location.database ? onPostgres : onSqlite);
}

async function everything(location) {
  const schema = await schemaOf(location);
  const all = location.database
    ? `select tablename as name from pg_tables where schemaname = 'public'`
    : `select name from sqlite_master where type = 'table'`;
  const tables = {};
  for (const { name } of await query(location, all))
    tables[name] = (await query(location, `select * from ${name}`)).map(JSON.stringify).sort();
  return { schema, tables };
}

async function open(location, options) {
  await (await openStore(location, options)).db.destroy();
}

async function expectMigratedOnce(location) {
  expect(await query(location, 'select steps from trail')).toEqual([{ steps: 'ab' }]);
  expect(await query(location, `select value from meta where name = 'format'`)).toEqual([
    { value: `${LOCKER_FORMAT + 2}` },
  ]);
}

onEachEngine((makeDatabase) => {
  async function stored(set = storedSets()[0]) {
    const database = await makeDatabase();
    return { data: (await storedLocker(set, database)).data, database };
  }
  const empty = async () => ({ data: scratchFolder(), database: await makeDatabase() });

  test.each(storedSets())('sample set $name gets the very tables of a new locker', async (set) => {
    const [older, fresh] = [await stored(set), await empty()];
    await Promise.all([open(older), open(fresh)]);
    expect((await schemaOf(fresh)).length).toBeGreaterThan(100);
    expect(await schemaOf(older)).toEqual(await schemaOf(fresh));
  });

  test.each(storedSets())('sample set $name keeps every value of every row', async (set) => {
    const location = await stored(set);
    const { tables: before } = await everything(location);
    await open(location);
    const { tables: after } = await everything(location);
    const rowsOf = (texts) =>
      texts.map((text) => JSON.parse(text)).filter(({ name }) => name !== 'format');
    expect(before.log.length).toBeGreaterThan(0);
    for (const [name, texts] of Object.entries(before)) {
      // The step to format 3 adds rows to these.
      if (name === 'record_keys' || name === 'settings')
        expect(after[name], name).toEqual(expect.arrayContaining(texts));
      else expect(rowsOf(after[name]), name).toMatchObject(rowsOf(texts));
    }
  });

  test.each(storedSets())(
    'the backups of sample set $name lose nothing on their way through a locker',
    async (set) => {
      const engine = await openStore(await empty());
      onTestFinished(() => engine.db.destroy());
      for (const maker of ['locker', 'browser']) {
        const [original, copy] = [
          set.path(`${maker}-backup.zip`),
          join(scratchFolder(), 'copy.zip'),
        ];
        const instance = await restore(engine, original, `${maker}.test`);
        await backUp(engine, tenantOf(engine, instance), instance, copy);
        const [given, again] = [
          await unzip(readFileSync(original)),
          await unzip(readFileSync(copy)),
        ];
        for (const path of Object.keys(given).filter((each) => !each.endsWith('.json')))
          expect(again[path].toString('latin1'), path).toBe(given[path].toString('latin1'));
        const { format, host, is_first, ...access } = JSON.parse(given['locker.json'] ?? '{}');
        const kept = JSON.parse(again['locker.json']);
        for (const [name, value] of Object.entries(access))
          expect(kept[name], name).toEqual(
            Array.isArray(value) ? expect.arrayContaining(value) : value,
          );
      }
    },
  );

  test('steps run in order and once, from the format that the locker is in', async () => {
    const location = await stored();
    const [migrations, told] = [withSampleSteps(), []];
    const onMigrate = (...formats) => told.push(formats);
    await open(location, { migrations: migrations.slice(0, -1), onMigrate });
    await open(location, { migrations, onMigrate });
    await open(location, { migrations, onMigrate });
    await expectMigratedOnce(location);
    expect(told).toEqual([
      [1, LOCKER_FORMAT + 1],
      [LOCKER_FORMAT + 1, LOCKER_FORMAT + 2],
    ]);
  });

  test('a new locker is made in the latest format, and runs no step', async () => {
    const location = await empty();
    await open(location, { migrations: withSampleSteps(() => expect.unreachable()) });
    await expect(open(location)).rejects.toThrow(`format ${LOCKER_FORMAT + 2}, from a newer`);
  });

  test('a step that throws leaves all as it was, and the next start migrates', async () => {
    const location = await stored();
    const before = await everything(location);
    const migrations = withSampleSteps(() => Promise.reject(new Error('broken')));
    await expect(open(location, { migrations })).rejects.toThrow(
      `migrated to format ${LOCKER_FORMAT + 2}, and was left as it is: broken`,
    );
    expect(await everything(location)).toEqual(before);
    await open(location, { migrations: withSampleSteps() });
    await expectMigratedOnce(location);
  });

  test('a process that is killed inside a step leaves all as it was', async () => {
    const location = await stored();
    const before = await everything(location);
    const killed = startProcess(location);
    await killed.reaches('ready');
    killed.goOn();
    await killed.reaches('inside');
    killed.child.kill('SIGKILL');
    expect(await killed.exited).toEqual([null, 'SIGKILL']);
    expect(await everything(location)).toEqual(before);
    await open(location, { migrations: withSampleSteps() });
    await expectMigratedOnce(location);
  });

  test('of processes that start at once, one migrates, and the others wait for it', async () => {
    const location = await stored();
    const all = [1, 2, 3].map(() => startProcess(location));
    await Promise.all(all.map(({ reaches }) => reaches('ready')));
    for (const { goOn } of all) goOn();
    await Promise.all(all.map(({ reaches }) => reaches('opening')));
    const inside = () => all.filter(({ said }) => said.includes('inside'));
    await expect.poll(inside).toHaveLength(1);
    expect(all.map(({ child }) => child.exitCode)).toEqual([null, null, null]);
    inside()[0].goOn();
    expect(await Promise.all(all.map(({ exited }) => exited))).toEqual(all.map(() => [0, null]));
    await expectMigratedOnce(location);
  });

  test('a process that is still running takes no lock on a locker that a newer one migrated', async () => {
    const location = await stored();
    const running = await openStore(location);
    onTestFinished(() => running.db.destroy());
    const [instance] = await listInstances(running.db);
    const write = () => whileLocked(tenantOf(running, instance), async () => 'written');
    expect(await write()).toBe('written');
    await open(location, { migrations: withSampleSteps() });
    await expect(write()).rejects.toMatchObject({ status: 503 });
  });

  test('a format that is no number is refused', async () => {
    const location = await stored();
    await query(location, `update meta set value = 'two' where name = 'format' returning name`);
    await expect(open(location)).rejects.toThrow('“two”');
  });

  test('file bytes go to the store that is given', async () => {
    const folder = scratchFolder();
    const { db, bytes } = await openStore(await empty(), {
      byteStore: () => folderByteStore(folder),
    });
    await bytes.write('abc', [Buffer.from('bytes')]).finally(() => db.destroy());
    expect(readdirSync(join(folder, 'ab'))).toEqual(['abc']);
  });
});
