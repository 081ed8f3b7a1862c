// Cozy's server konnectors, their accounts, and the routes of jobs and triggers.

import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { changeInstance } from '../../src/locker/admin/instances.ts';
import { upload } from '../support/cozy.ts';
import { CozyClient, loadCozyClientJs, Q } from '../support/cozy-clients.ts';
import { scratchFolder } from '../support/folders.ts';
import { withEachLocker } from '../support/locker.ts';
import { whyNoServices } from '../support/requirements.js';
import {
  buildKonnector,
  CODE,
  LOGIN,
  PASSWORD,
  SESSION,
  startWaterworks,
} from '../support/server-konnector.ts';
import { install } from '../support/services.ts';
import { describeNeeding } from '../support/skipping.ts';
import { fakePdf } from '../support/web.ts';

const { Client } = loadCozyClientJs();
const ACCOUNTS = '/data/io.cozy.accounts';
const fields = { login: LOGIN, password: PASSWORD };
const attributes = (given) => ({ data: { attributes: given } });

/** One that is no more than this function, which runs in the sandbox. What it gives goes to its log. */
function plainKonnector(
  slug,
  work,
  permissions = ['io.cozy.accounts', 'io.cozy.files', 'io.cozy.jobs'],
) {
  const folder = scratchFolder();
  const manifest = { slug, name: slug, permissions: { ...permissions.map((type) => ({ type })) } };
  writeFileSync(join(folder, 'manifest.konnector'), JSON.stringify(manifest));
  writeFileSync(
    join(folder, 'index.js'),
    `const { env } = process;
    const call = async (method, path, body) => {
      const response = await fetch(env.COZY_URL + path, { method, body: JSON.stringify(body), headers: { authorization: 'Bearer ' + env.COZY_CREDENTIALS } });
      return { status: response.status, body: await response.json().catch(() => {}) };
    };
    (${work})(call, JSON.parse(env.COZY_FIELDS)).then((result) => console.log(JSON.stringify({ result })));`,
  );
  return folder;
}
const resultIn = ({ log }) =>
  JSON.parse(/\{"result":.*/.exec(log)?.[0] ?? JSON.stringify({ result: log })).result;

describeNeeding(whyNoServices(), 'konnectors', () =>
  withEachLocker((locker, engine) => {
    async function waterworks(given = fields) {
      const [person, site] = [await locker.person(), await startWaterworks()];
      onTestFinished(site.close);
      const service = await install(locker, person, await buildKonnector(scratchFolder(), site), {
        fields: given,
        allow: [site.host],
      });
      return { person, site, service };
    }

    test('one on the real library saves bills, files and an identity, and a second run adds nothing', async () => {
      const { person, site, service } = await waterworks();
      const first = await service.run();
      expect(first, first.log).toMatchObject({ state: 'done', created: 8 });
      const bills = await person.read('/getBills?sort=date');
      expect(bills.map(({ vendorRef, date, amount }) => [vendorRef, date, amount]).sort()).toEqual([
        ['W-1', '2026-01-15', 41.5],
        ['W-2', '2026-02-15', 42.5],
        ['W-3', '2026-03-15', 43.5],
      ]);
      for (const path of ['W-1.pdf', 'Main house/contract.pdf'])
        expect(
          (await person.get(`/files/download?Path=/Administrative/Waterworks/ann/${path}`)).text,
        ).toBe(`${fakePdf(`/${path.replace(/.*\//, '')}`)}`);
      expect(await person.read('/getIdentities')).toMatchObject([
        { identifier: LOGIN, contact: { name: { givenName: 'Ann' } } },
      ]);

      const counts = () =>
        Promise.all(
          ['Bills', 'Files', 'Identities'].map(
            async (type) => (await person.read(`/get${type}`)).length,
          ),
        );
      site.hits.length = 0;
      expect([await service.run(), await counts()]).toMatchObject([
        { state: 'done', created: 0 },
        [3, 4, 1],
      ]);
      expect(site.hits.filter((hit) => hit.endsWith('.pdf'))).toEqual([]);

      const { account } = await service.view();
      const seen = [
        first.log,
        await person.logText(),
        JSON.stringify([await service.view(), await person.read(`${ACCOUNTS}/${account.id}`)]),
      ];
      const rows = await locker.engine.db.selectFrom('credentials').selectAll().execute();
      expect([...seen, JSON.stringify(rows)].join()).not.toMatch(new RegExp(`p@ss|${SESSION}`));
      expect([first.log.includes('"password":"[secret]"'), await person.faults()]).toEqual([
        true,
        [],
      ]);
    });

    // The library takes seconds to start, and these have nothing to do with the database.
    if (engine === 'SQLite') {
      test('a wrong password, a site that is down and a missing file each have their code', async () => {
        const { site, service, person } = await waterworks({ ...fields, password: 'wrong' });
        expect((await service.run()).error.code).toBe('LOGIN_FAILED');
        await service.put({ schedule: '@every 1s' });
        const due = async () =>
          (
            await locker.engine.db
              .selectFrom('triggers')
              .select('next_at')
              .where('instance', '=', (await person.row()).id)
              .executeTakeFirst()
          ).next_at;
        const next = await due();
        await expect.poll(due).toBeGreaterThan(next);
        expect(await person.read('/services/waterworks/runs'), 'its schedule waits').toHaveLength(
          1,
        );

        await service.put({ fields, schedule: null });
        site.isDown = true;
        expect((await service.run()).error.code).toBe('VENDOR_DOWN');
        Object.assign(site, { isDown: false, lost: 'W-2' });
        expect((await service.run()).error.code).toBe('INCOMPLETE');
      });

      test('a two-factor code goes from the person to the run that waits for it', async () => {
        const { person, site, service } = await waterworks();
        const give = async (code) =>
          (await person.post('/services/waterworks/code', { code })).status;
        site.asksForCode = true;
        expect(await give(CODE)).toBe(409);
        const run = await service.start();
        for (const [code, isRetry] of [
          ['000000', false],
          [CODE, true],
        ]) {
          await expect
            .poll(async () => (await service.view()).needsCode)
            .toEqual({ by: 'sms', isRetry });
          expect(await give(code)).toBe(204);
        }
        expect(await service.ended(run)).toMatchObject({
          state: 'done',
          log: expect.not.stringContaining(CODE),
        });
      });
    }

    test('one account serves two konnectors, and neither sees another account or opens or changes another’s files', async () => {
      const person = await locker.person();
      const auth = { login: 'ann', password: 'shared secret' };
      const [shared, other] = [
        (await person.post(ACCOUNTS, { auth })).body,
        (await person.post(ACCOUNTS, { auth: { password: 'other' } })).body,
      ];
      expect(shared.data.auth).toEqual({ login: 'ann' });
      await person.call('PUT', `${ACCOUNTS}/${shared.id}`, { ...shared.data, name: 'Mine' });
      const file = await upload(person, 'taxes');
      const snoop = async (call, { account, other, file, sha256, konnector, folder_to_save }) => {
        const own = (await call('GET', `/data/io.cozy.accounts/${account}`)).body;
        const refused = [
          ['GET', `/data/io.cozy.accounts/${other}`],
          ['POST', '/data/io.cozy.accounts', {}],
          ['GET', `/files/download/${file}`],
          ['GET', '/files/download?Path=/taxes'],
          ['POST', `/files/downloads?Id=${file}`],
          ['POST', '/files/archive', { data: { attributes: { files: ['/'] } } }],
          ['POST', `/files/${file}/copy?DirID=${folder_to_save}`],
          ['GET', `/blobs/${sha256}`],
          [
            'POST',
            '/core/me/event',
            {
              type: 'file/me',
              action: 'create',
              obj: { id: 1, name: 'a', mime: '', size: 5, sha256 },
            },
          ],
          ['DELETE', `/files/${file}`],
          ['PUT', `/files/${file}`, 'overwritten'],
          [
            'POST',
            '/jobs/queue/konnector',
            { data: { attributes: { arguments: { konnector: 'first', account: other } } } },
          ],
          ['POST', '/jobs/queue/sendmail', { data: { attributes: { arguments: {} } } }],
          ['GET', '/data/io.cozy.bills/_all_docs'],
        ];
        for (const [at, each] of refused.entries()) refused[at] = (await call(...each)).status;
        const found = (await call('POST', '/data/io.cozy.accounts/_find', { selector: {} })).body
          .docs.length;
        const made = await call(
          'POST',
          `/files/${folder_to_save}?Type=file&Name=${konnector}.json`,
          'mine',
        );
        return {
          opened: (await call('GET', `/files/download/${made.body.data.id}`)).body,
          listed: (await call('GET', `/files/${file}`)).body.data.attributes.name,
          name: own.name,
          length: own.auth.password.length,
          found,
          statuses: [...new Set(refused)],
        };
      };
      for (const slug of ['first', 'second']) {
        const service = await install(locker, person, plainKonnector(slug, snoop), {
          account: shared.id,
        });
        const message = {
          konnector: slug,
          account: shared.id,
          other: other.id,
          file: file.id,
          sha256: file.sha256,
        };
        const { id } = (
          await person.post('/jobs/queue/konnector', attributes({ arguments: message }))
        ).body.data;
        expect(resultIn(await service.ended(id))).toEqual({
          opened: 'mine',
          listed: 'taxes',
          name: 'Mine',
          length: 13,
          found: 1,
          statuses: [403],
        });
      }

      const ordering = (scope, message) =>
        person
          .app(scope)
          .then((app) =>
            app.post(
              '/jobs/queue/konnector',
              attributes({ arguments: { konnector: 'first', ...message } }),
            ),
          );
      expect((await ordering('io.cozy.jobs')).status).toBe(403);
      expect(
        (await ordering('io.cozy.jobs io.cozy.accounts:GET', { account: other.id })).status,
      ).toBe(403);
      expect(
        (
          await ordering('io.cozy.jobs io.cozy.accounts', {
            folder_to_save: 'io.cozy.files.root-dir',
          })
        ).status,
      ).toBe(403);
      expect(
        (
          await person.post('/data/io.cozy.accounts/_find', {
            selector: { 'auth.password': { $gt: '' } },
          })
        ).body.docs,
      ).toEqual([]);
      await person.call('DELETE', '/services/first');
      expect((await person.get(`${ACCOUNTS}/${shared.id}`)).status).toBe(200);
      await person.call('DELETE', '/services/second');
      expect((await person.get(`${ACCOUNTS}/${shared.id}`)).status).toBe(404);
    });

    test('one on an old library gets to bring its own fetch, and any other has Node’s', async () => {
      const person = await locker.person();
      const old = async () => (!global.fetch ? 'its own' : 'Node’s');
      const recent = async () => typeof fetch;
      const results = [];
      for (const [slug, work] of Object.entries({ old, recent }))
        results.push(
          resultIn(await (await install(locker, person, plainKonnector(slug, work))).run()),
        );
      expect(results).toEqual(['its own', 'function']);
    });

    test('a run can be cancelled, and one whose secrets’ key is lost says so', async () => {
      const person = await locker.person();
      const stuck = () => new Promise(() => setInterval(() => console.log('still here'), 100));
      const service = await install(locker, person, plainKonnector('stuck', stuck), {
        account: (await person.post(ACCOUNTS, { auth: fields })).body.id,
      });
      const run = await service.start();
      await expect.poll(service.log).toContain('still here');
      expect((await person.call('DELETE', '/services/stuck/runs')).body).toEqual({ cancelled: 1 });
      expect((await service.ended(run)).error.code).toBe('CANCELLED');
      await expect.poll(service.log).toContain('It was cancelled.');

      const key = join(locker.data, 'secret-key');
      await locker.restart(() => renameSync(key, `${key}.away`));
      expect((await service.run()).error.code).toBe('SECRETS_UNREADABLE');
      await locker.restart(() => renameSync(`${key}.away`, key));
    });

    test('cozy-client makes an account and a cron trigger, launches it and follows its job', async () => {
      const person = await locker.person();
      await install(
        locker,
        person,
        plainKonnector('refused', async () =>
          console.log('{"type":"critical","message":"LOGIN_FAILED.TOO_MANY_ATTEMPTS"}'),
        ),
      );
      vi.stubGlobal('fetch', person.fetch);
      onTestFinished(() => vi.unstubAllGlobals());
      const client = new CozyClient({
        uri: person.origin,
        token: (await person.app('io.cozy.accounts io.cozy.triggers io.cozy.jobs')).token,
      });
      const { data: account } = await client.save({
        _type: 'io.cozy.accounts',
        account_type: 'refused',
        auth: fields,
      });
      expect((await client.query(Q('io.cozy.accounts'))).data).toMatchObject([
        { _id: account._id, auth: { login: LOGIN } },
      ]);

      const triggers = client.collection('io.cozy.triggers');
      const message = { konnector: 'refused', account: account._id };
      const { data: trigger } = await triggers.create({
        type: '@cron',
        arguments: '0 0 4 * * 2',
        worker: 'konnector',
        message,
      });
      const { data: job } = await triggers.launch(trigger);
      await expect
        .poll(async () => (await client.collection('io.cozy.jobs').get(job._id)).data)
        .toMatchObject({
          state: 'errored',
          error: 'LOGIN_FAILED.TOO_MANY_ATTEMPTS',
          manual_execution: true,
        });
      const { data: all } = await triggers.find({ worker: 'konnector', type: '@cron' });
      expect(all).toMatchObject([
        {
          _id: trigger._id,
          message,
          current_state: { status: 'errored', last_error: 'LOGIN_FAILED.TOO_MANY_ATTEMPTS' },
        },
      ]);
      await expect(
        triggers.create({ type: '@cron', arguments: '61 * * * *', worker: 'konnector', message }),
      ).rejects.toMatchObject({ status: 422 });
      await client.destroy(account);
      await expect(triggers.get(trigger._id)).rejects.toMatchObject({ status: 404 });
    });

    test('a cron trigger fires at its times', async () => {
      const person = await locker.person();
      const { id } = (
        await person.post(
          '/jobs/triggers',
          attributes({ type: '@cron', arguments: '* * * * * *', worker: 'log', message: 'tick' }),
        )
      ).body.data;
      await expect
        .poll(async () => (await person.read(`/jobs/triggers/${id}/jobs`)).data.length)
        .toBeGreaterThan(1);
      await person.call('DELETE', `/jobs/triggers/${id}`);
    });

    test('cozy-client-js queues and counts jobs, and its mail goes to the owner alone', async () => {
      const person = await locker.personAt('localhost');
      await changeInstance(locker.engine, await person.row(), {}, { email: 'owner@mail.test' });
      const cozy = new Client({
        cozyURL: locker.url,
        token: (await person.app('io.cozy.jobs:ALL:sendmail:worker')).token,
        version: 3,
      });
      const mail = {
        mode: 'noreply',
        subject: 'A new bill',
        parts: [{ type: 'text/plain', body: 'From Waterworks' }],
      };
      const job = await cozy.jobs.create('sendmail', mail);
      expect(job.attributes).toMatchObject({ worker: 'sendmail', state: 'queued' });
      await expect.poll(() => cozy.jobs.count('sendmail')).toBe(0);
      expect(locker.smtp.to('owner@mail.test')).toMatchObject([{ subject: 'A new bill' }]);
      await expect(
        cozy.jobs.create('sendmail', { ...mail, mode: 'from', to: [{ email: 'other@mail.test' }] }),
      ).rejects.toMatchObject({ status: 422 });
      await expect(cozy.jobs.create('log', {})).rejects.toMatchObject({ status: 403 });
    });
  }),
);
