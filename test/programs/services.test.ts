// Locker services: their life, their token, their events and their schedule.

import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startLocker } from '../../src/locker/locker.ts';
import { ROOT } from '../support/folders.ts';
import { bill, clientOf, fetchAt, withEachLocker } from '../support/locker.ts';
import { whyNoServices } from '../support/requirements.js';
import { heardBy, install, LISTENING, probeFolder, serviceOf } from '../support/services.ts';
import { describeNeeding } from '../support/skipping.ts';

const lifeOf = ({ life }) => life;
const startsOf = ({ lines }) => lines('starts').map(Number);

describeNeeding(whyNoServices(), 'services', () =>
  withEachLocker((locker, engine) => {
    async function probe(manifest, hooks, change) {
      const person = await locker.person();
      // Or it would be started again and again for the tests that follow.
      onTestFinished(() => person.set({ is_blocked: 1 }));
      return {
        person,
        service: await install(locker, person, probeFolder(manifest, hooks), change),
      };
    }

    test('requests wait while it starts, and two instances have each their own state and fields', async () => {
      const slowly = { starting: () => new Promise((resolve) => setTimeout(resolve, 300)) };
      const { person, service } = await probe(
        { fields: { town: 'text', size: { type: 'number', default: 5 } } },
        slowly,
        { fields: { town: 'Lyon' } },
      );
      const lives = await Promise.all([1, 2, 3, 4, 5].map(() => service.does(lifeOf)));
      expect([new Set(lives).size, service.id]).toEqual([1, 'probe']);
      expect(await service.does(({ start }) => start)).toMatchObject({
        id: 'probe',
        port: expect.any(Number),
        workingDirectory: expect.any(String),
        lockerUrl: expect.stringMatching(/^http:/),
        token: expect.any(String),
        fields: { town: 'Lyon', size: 5 },
      });

      const second = serviceOf(
        person,
        (await person.post('/services', { copyOf: 'probe' })).body.id,
      );
      expect([second.id, (await second.ask(lifeOf)).body.error]).toEqual([
        'probe-2',
        expect.stringContaining('It needs: town'),
      ]);
      await second.put({ fields: { town: ' Nice ', size: '7' } });
      await service.does(({ fs, inState }) => fs.writeFileSync(inState('mine'), ''));
      expect(
        await second.does(({ fs, start }) => [
          fs.readdirSync(start.workingDirectory),
          start.fields,
        ]),
      ).toEqual([['starts'], { town: 'Nice', size: 7 }]);
      for (const each of [service, second])
        await each.does(({ locker }) =>
          locker('POST', '/core/probe/event', {
            type: 'link/probe',
            action: 'create',
            obj: { id: 1, url: 'https://a.test/' },
          }),
        );
      for (const id of ['probe', 'probe-2'])
        expect(await person.read(`/Me/${id}/getAll`)).toHaveLength(1);
    });

    test('its token has what its manifest says and no more, and ends with it', async () => {
      const { person, service } = await probe({ requires: ['bill'] });
      await person.emit('bill/shop', bill('a'));
      const statuses = await service.does(async ({ locker }) => {
        const [{ id }] = (await locker('GET', '/getBills')).body;
        const event = (type) => ({
          type,
          action: 'create',
          obj: { id: 1, url: 'https://a.test/' },
        });
        const calls = {
          provided: ['POST', '/core/probe/event', event('link/probe')],
          required: ['GET', '/getBills'],
          otherSubtype: ['POST', '/core/probe/event', event('link/other')],
          otherName: ['POST', '/core/shop/event', event('link/probe')],
          otherType: ['GET', '/getContacts'],
          deleting: ['POST', '/deleteBill', { id }],
          passphrase: ['POST', '/auth/login'],
          registering: ['POST', '/auth/register', {}],
          sharing: ['POST', '/permissions', {}],
          services: ['GET', '/services'],
          webhook: ['GET', '/core/probe/listen?type=bill&url=https://hooks.test/'],
        };
        for (const [name, call] of Object.entries(calls))
          calls[name] = (await locker(...call)).status;
        return calls;
      });
      expect(Object.entries(statuses).filter(([, status]) => status !== 403)).toEqual([
        ['provided', 200],
        ['required', 200],
      ]);

      const token = await service.does(({ start }) => start.token);
      expect((await (await locker.person()).as(token).get('/getBills')).status).toBe(401);
      const { key } = await locker.engine.db
        .selectFrom('services')
        .select('key')
        .where('instance', '=', (await person.row()).id)
        .executeTakeFirst();
      expect(readdirSync(join(locker.data, 'services', key))).toEqual(['starts']);
      expect((await person.call('DELETE', '/services/probe')).status).toBe(204);
      await expect.poll(async () => (await person.as(token).get('/getBills')).status).toBe(401);
      await expect.poll(() => existsSync(join(locker.data, 'services', key))).toBe(false);
      expect([(await person.read('/getLinks')).length, await person.faults()]).toEqual([1, []]);
    });

    test('its caller must be able to read all that it reads, and neither learns the other’s secrets', async () => {
      const { person } = await probe(
        { requires: ['bill'] },
        {
          '/echo': (_, { request, response, body }) => {
            const headers = {
              'set-cookie': 'a=b',
              'content-type': 'text/html',
              location: request.headers['x-to'] ?? '',
            };
            response
              .writeHead(201, headers)
              .end(JSON.stringify([request.method, request.url, request.headers, body.length]));
          },
        },
      );
      for (const [scope, status] of [
        ['link/probe', 403],
        ['bill', 403],
        ['link/probe bill:GET', 201],
      ])
        expect((await (await person.app(scope)).get('/Me/probe/echo')).status, scope).toBe(status);
      expect((await (await person.app('link:GET bill')).post('/Me/probe/echo')).status).toBe(403);

      const reply = await person.call(
        'PUT',
        `/Me/probe/echo?a=%20+b&bearer_token=${person.token}`,
        'x'.repeat(3e6),
        { cookie: 'c=d', 'x-to': '/next' },
      );
      expect(JSON.parse(reply.text)).toEqual([
        'PUT',
        '/echo?a=%20+b',
        expect.not.objectContaining({ cookie: expect.anything() }),
        3e6,
      ]);
      expect(reply.text).not.toContain(person.token);
      expect(
        ['set-cookie', 'location', 'content-security-policy'].map((name) =>
          reply.headers.get(name),
        ),
      ).toEqual([null, '/Me/probe/next', expect.stringMatching(/^sandbox allow-same-origin;/)]);
      for (const elsewhere of ['https://thief.test/', '//thief.test/', '/../../auth/logout'])
        expect(
          (await person.get('/Me/probe/echo', { 'x-to': elsewhere })).headers.get('location'),
        ).toBeNull();
      expect(await person.read('/Me/probe/getAll')).toEqual([]);
    });

    test('a crash restarts it after a pause that grows, and it stops when idle', async () => {
      const { person, service } = await probe(
        {},
        { starting: ({ lines }) => [2, 3].includes(lines('starts').length) && process.exit(9) },
      );
      expect((await service.ask(() => process.exit(3))).body.error).toMatch(/status 3/);
      // Nothing asks for it meanwhile.
      await expect.poll(async () => (await service.log()).match(/status 9/g)?.length).toBe(2);
      const [, second, third, fourth] = await service.does(startsOf);
      expect([third - second > 1000, fourth - third > 2000]).toEqual([true, true]);

      await service.set({ limits: { idle: 1000 } });
      const token = await service.does(({ start }) => start.token);
      await expect.poll(async () => (await person.as(token).get('/getLinks')).status).toBe(401);
      expect(await service.does(({ start }) => start.token)).not.toBe(token);
    });

    test('a collection hears what came before it ever ran, and what came while the locker was down', async () => {
      const { person, service } = await probe(
        { requires: ['bill'], provides: ['link'], events: { bill: '/events' } },
        {
          '/events': async ({ fs, inState, locker }, { body, response }) => {
            if (fs.existsSync(inState('refuses'))) return void response.writeHead(500).end();
            fs.appendFileSync(inState('heard'), `${body}\n`);
            const { vendorRef } = JSON.parse(body).data;
            await locker('POST', '/core/probe/event', {
              type: 'link',
              action: 'create',
              obj: { id: vendorRef, url: `https://bills.test/${vendorRef}` },
            });
          },
        },
      );
      const links = async () => (await person.read('/getLinks')).length;
      for (const ref of 'ab') await person.emit('bill/shop', bill(ref));
      await expect.poll(links).toBe(2);

      await service.does(({ fs, inState }) => fs.writeFileSync(inState('refuses'), ''));
      for (const ref of 'cd') await person.emit('bill/shop', bill(ref));
      await expect
        .poll(() => locker.log.join())
        .toContain('The listener of probe failed: it answered 500');
      await locker.restart();
      await person.emit('bill/shop', bill('e'));
      await service.does(({ fs, inState }) => fs.rmSync(inState('refuses')));
      await expect.poll(links).toBe(5);
      expect(
        (await heardBy(service)).map(
          ({ type, action, data }) => `${type} ${action} ${data.vendorRef}`,
        ),
      ).toEqual([...'abcde'].map((ref) => `bill create ${ref}`));
    });

    test('one that asks to listen hears all since it was installed, but not itself', async () => {
      const { person, service } = await probe({ requires: ['link/*'] }, LISTENING);
      await person.emit('link/shop', { id: 1, url: 'https://before.test/' });
      expect((await person.get('/core/probe/listen?type=bill&url=/events')).status).toBe(403);
      await service.does(async ({ locker }) => {
        await locker('POST', '/core/probe/event', {
          type: 'link/probe',
          action: 'create',
          obj: { id: 1, url: 'https://own.test/' },
        });
        await locker('GET', '/core/probe/listen?type=link/*&cb=/events');
      });
      await person.emit('link/shop', { id: 2, url: 'https://after.test/' });
      await expect
        .poll(async () => (await heardBy(service)).map(({ obj }) => obj.url))
        .toEqual(['https://before.test/', 'https://after.test/']);
      expect(
        (
          await service.does(({ locker }) =>
            locker('GET', '/core/probe/deafen?type=link/*&cb=/events'),
          )
        ).body,
      ).toEqual({ removed: 1 });
    });

    test('a run has the result that the service gives, and its log has no secret', async () => {
      const { service } = await probe(
        { fields: { password: 'password' } },
        {
          '/sync': ({ start, lines, fs, inState }) => {
            console.error(`with ${start.fields.password}\0 and ${start.token}`);
            fs.appendFileSync(inState('runs'), 'x\n');
            return [
              {},
              { problems: ['Page 2 is missing.'] },
              { error: 'LOGIN_FAILED', message: `Not ${start.fields.password}` },
            ][lines('runs').length - 1];
          },
        },
        { fields: { password: 'hunter two' } },
      );
      expect(await service.run()).toMatchObject({
        state: 'done',
        isManual: true,
        log: expect.stringContaining('with [secret]  and [secret]\n'),
      });
      expect((await service.run()).error).toEqual({
        code: 'INCOMPLETE',
        message: expect.stringContaining('Page 2'),
      });
      expect((await service.run()).error).toEqual({
        code: 'LOGIN_FAILED',
        message: 'Not [secret]',
      });
      expect(await service.view()).toMatchObject({
        isPaused: true,
        fields: [{ name: 'password', isSet: true }],
      });
      expect(JSON.stringify(await service.view())).not.toContain('hunter');
      expect((await service.put({ fields: { password: 'another' } })).body.isPaused).toBe(false);
    });

    test('a script that does its work and exits runs on its schedule', async () => {
      const { person, service } = await probe(
        { schedule: '@every 1s' },
        {
          starting: async ({ locker, life }) => {
            await locker('POST', '/core/probe/event', {
              type: 'link/probe',
              action: 'create',
              obj: { id: life, url: `https://a.test/${life}` },
            });
            process.exit(0);
          },
        },
      );
      await expect
        .poll(
          async () =>
            (await person.read('/services/probe/runs')).filter(({ state }) => state === 'done')
              .length,
        )
        .toBeGreaterThan(1);
      expect((await service.put({ schedule: null })).body).toMatchObject({
        schedule: null,
        lastRun: { isManual: false, created: 1 },
      });
      expect((await service.put({ schedule: 'often' })).body.error).toMatch(
        /expected hourly, daily/,
      );
    });

    test('a script that fails is not started again by itself, since each start may be a sign-in', async () => {
      const script = 'cd; echo x >> starts; echo "start $(wc -l < starts)"; exit 1';
      const { person, service } = await probe({ command: ['sh', '-c', script] });
      expect((await service.run()).error.code).toBe('CRASHED');
      // One that does listen crashes later, and is started again.
      const witness = await install(
        locker,
        person,
        probeFolder({ slug: 'witness' }, { starting: () => console.log('up') }),
      );
      await witness.ask(() => process.exit(1));
      await expect.poll(async () => (await witness.log()).match(/ up\n/g)).toHaveLength(2);
      expect((await service.log()).match(/start \d/g)).toEqual(['start 1']);
    });

    test('the Python example saves a feed’s items once', async () => {
      const items = [1, 2].map(
        (n) => `<item><title>Été ${n}</title><link>https://blog.test/${n}</link></item>`,
      );
      const site = createServer((_, response) =>
        response.end(`<rss><channel>${items.join('')}</channel></rss>`),
      );
      await once(site.listen(0, '127.0.0.1'), 'listening');
      const person = await locker.person();
      const fields = { address: `http://blog.localhost:${site.address().port}/feed.xml` };
      const service = await install(locker, person, join(ROOT, 'docs/examples/feed'), { fields });
      expect([await service.run(), await service.run()]).toMatchObject([
        { state: 'done', created: 2 },
        { state: 'done', created: 0 },
      ]);
      expect((await person.read('/getLinks')).map(({ title }) => title).sort()).toEqual([
        'Été 1',
        'Été 2',
      ]);
      site.close();
      expect((await service.run()).error.code).toBe('VENDOR_DOWN');
    });

    test.runIf(engine === 'PostgreSQL')(
      'among several lockers a service has one process, and each job runs once',
      async () => {
        const { data, database } = locker;
        const others = await Promise.all(
          [1, 2].map(() =>
            startLocker({ data, database, port: 0, host: '127.0.0.1', log: () => {} }),
          ),
        );
        onTestFinished(() => Promise.all(others.map(({ close }) => close())));
        const { person, service } = await probe(
          {},
          {
            '/sync': ({ fs, inState }, { body }) =>
              fs.appendFileSync(inState('runs'), `${JSON.parse(body).n}\n`),
          },
        );
        const doors = [locker, ...others].map(({ url }) =>
          clientOf(person.origin, person.token, fetchAt(new URL(url).port)),
        );

        const lives = await Promise.all(doors.map((door) => serviceOf(door, 'probe').does(lifeOf)));
        expect(new Set(lives).size).toBe(1);
        const numbers = [0, 1, 2, 3, 4, 5, 6, 7, 8];
        const queue = (worker, n) =>
          doors[n % 3].post(`/jobs/queue/${worker}`, {
            data: { attributes: { arguments: { slug: 'probe', n } } },
          });
        await Promise.all(numbers.map((n) => queue('service', n)));
        await expect.poll(async () => (await person.read('/jobs/queue/service')).data).toEqual([]);
        expect((await service.does(({ lines }) => lines('runs'))).sort()).toEqual(
          numbers.map(String),
        );

        const trigger = {
          type: '@in',
          arguments: '1s',
          worker: 'service',
          message: { slug: 'probe', n: 'timed' },
        };
        await person.post('/jobs/triggers', { data: { attributes: trigger } });
        await expect
          .poll(() => service.does(({ lines }) => lines('runs').slice(9)))
          .toEqual(['timed']);
        expect(await person.read('/services/probe/runs')).toHaveLength(10);
      },
    );

    test('a queued job outlasts a restart, and one that was running says that it was cut short', async () => {
      const { person, service } = await probe(
        {},
        {
          '/sync': ({ lines }) =>
            lines('starts').length === 1 ? new Promise(() => console.log('waiting')) : {},
        },
      );
      const first = await service.start();
      await expect.poll(service.log).toContain('waiting');
      const second = (
        await person.post('/jobs/queue/service', {
          data: { attributes: { arguments: { slug: 'probe' } } },
        })
      ).body.data.id;
      await locker.restart();
      expect([
        (await service.ended(first)).error.code,
        (await service.ended(second)).state,
      ]).toEqual(['INTERRUPTED', 'done']);
    });
  }),
);
