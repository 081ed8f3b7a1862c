// A service that misbehaves in each way that Cozy's study of konnectors lists.

import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { openLocker } from '../support/locker.ts';
import { whyNoServices } from '../support/requirements.js';
import { install, probeFolder } from '../support/services.ts';
import { describeNeeding } from '../support/skipping.ts';

vi.mock('node:dns/promises', () => ({ lookup: async () => [{ address: '127.0.0.1', family: 4 }] }));

describeNeeding(whyNoServices(), 'a misbehaving service', () => {
  let locker;
  let asking;
  const answers = [];

  beforeAll(async () => {
    vi.stubEnv('GARNER_SMTP', 'smtp://user:lockers-own-secret@mail.test');
    locker = await openLocker();
    const ask = () =>
      answers.push(fetch(`${locker.url}/status`).then(({ status }) => status, String));
    asking = setInterval(ask, 100);
  });

  afterEach(async () => {
    const statuses = await Promise.all([
      ...answers.splice(0),
      fetch(`${locker.url}/status`).then(({ status }) => status),
    ]);
    expect([...new Set(statuses)], 'the locker keeps answering').toEqual([200]);
  });

  afterAll(() => {
    clearInterval(asking);
    return locker?.remove();
  });

  async function probe(manifest, hooks, change) {
    const person = await locker.person();
    onTestFinished(() => person.call('DELETE', '/services/probe'));
    return install(locker, person, probeFolder(manifest, hooks), change);
  }

  async function openPort() {
    const server = createServer((socket) => {
      server.visits++;
      socket.on('error', () => {}).end('hello');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close());
    return Object.assign(server, { visits: 0, port: server.address().port });
  }

  const greeting = ({ require }, host, port) =>
    require('node:stream/consumers').text(require('node:net').connect(port, host));

  test('reads neither the database nor anything else of the locker’s, and writes only to its own folders', async () => {
    const service = await probe();
    const database = join(locker.data, 'locker.sqlite');
    expect(readFileSync(database).length).toBeGreaterThan(0);
    const paths = [
      database,
      `/state/../${database}`,
      `/proc/1/root${database}`,
      `/proc/${process.pid}/environ`,
      '/etc/shadow',
      import.meta.filename,
    ];
    for (const path of paths)
      expect(
        await service.does(({ fs }, path) => fs.readFileSync(path, 'latin1'), path),
        path,
      ).toEqual({ error: expect.stringMatching(/ENOENT|EACCES/) });
    const writes = (folder) =>
      service.does(({ fs }, folder) => fs.writeFileSync(`${folder}/x`, '') ?? 'written', folder);
    for (const folder of ['.', '/', '/usr', '/etc', '/dev', '/garner'])
      expect(await writes(folder), folder).toEqual({
        error: expect.stringMatching(/EROFS|EACCES/),
      });
    for (const folder of ['/state', '/tmp']) expect(await writes(folder)).toBe('written');
  });

  test('sees neither another job’s environment nor the locker’s, and is not root', async () => {
    const other = await probe({
      command: ['env', 'PASSWORD=another-jobs-secret', 'node', 'index.mjs'],
    });
    const spy = ({ fs }) =>
      fs
        .readdirSync('/proc')
        .filter(Number)
        .flatMap((id) =>
          ['environ', 'cmdline'].map((name) => {
            try {
              return fs.readFileSync(`/proc/${id}/${name}`, 'utf8');
            } catch {
              return '';
            }
          }),
        );
    expect(`${await other.does(spy)}`).toContain('another-jobs-secret');
    const service = await probe();
    const seen = await service.does(spy);
    // Bubblewrap, the relay and itself.
    expect(seen).toHaveLength(2 * 3);
    expect(`${seen}`).not.toMatch(/another-jobs-secret|lockers-own-secret/);

    const status = await service.does(({ fs }) => fs.readFileSync('/proc/self/status', 'utf8'));
    // The one capability is that of listening on ports 80 and 443 of its own loopback.
    for (const line of [
      /^Uid:\s+[1-9]/m,
      /^CapEff:\s+0+400$/m,
      /^NoNewPrivs:\s+1/m,
      /^Seccomp:\s+2/m,
    ])
      expect(status).toMatch(line);
    const calls = `import ctypes, os, socket
libc = ctypes.CDLL(None, use_errno=True)
print(libc.ptrace(0, 0, 0, 0), libc.unshare(0x10000000), libc.memfd_create(b"m", 0), libc.socket(socket.AF_ALG, socket.SOCK_SEQPACKET, 0), libc.socket(2, 1, 0) > 0)`;
    expect(
      await service.does(
        ({ require }, calls) =>
          `${require('node:child_process').execFileSync('python3', ['-c', calls])}`,
        calls,
      ),
    ).toBe('-1 -1 -1 -1 True\n');
  });

  test('reaches no port on loopback, and no host but those that are approved', async () => {
    const [closed, approved] = [await openPort(), await openPort()];
    const hosts = [`127.0.0.1:${closed.port}`, `rebound.test:${closed.port}`];
    const service = await probe({ hosts }, {}, { allow: [`shop.test:${approved.port}`] });
    expect(await service.does(greeting, 'shop.test', approved.port)).toBe('hello');
    const attempts = [
      ...['127.0.0.1', 'localhost', '::1', '0.0.0.0', 'shop.test', 'rebound.test'].map((host) => [
        host,
        closed.port,
      ]),
      ...['127.0.0.1', 'other.test', 'shop.test.other.test'].map((host) => [host, approved.port]),
      ['127.0.0.1', locker.port],
      ['127.0.0.1', Number(new URL(locker.smtp.url).port)],
    ];
    for (const target of attempts)
      expect(await service.does(greeting, ...target), `${target}`).toEqual({
        error: expect.any(String),
      });
    expect([closed.visits, approved.visits]).toEqual([0, 1]);
    await expect
      .poll(service.log)
      .toContain(`rebound.test:${closed.port}: it is on the server’s own network`);
    expect((await service.view()).refusedHosts).toContain(`other.test:${approved.port}`);

    for (const [host, status] of [
      ['shop.test:25', 422],
      ['shop.test:587', 422],
      [`127.0.0.1:${closed.port}`, 403],
      ['*.com', 422],
    ])
      expect((await service.put({ allow: [host] })).status, host).toBe(status);
    await service.put({ forbid: [`shop.test:${approved.port}`] });
    expect(await service.does(greeting, 'shop.test', approved.port)).toEqual({
      error: 'ECONNREFUSED',
    });
  });

  test('does not outlive its time limit, and nor does what it has started', async () => {
    const witness = await openPort();
    const closed = new Promise((resolve) =>
      witness.removeAllListeners('connection').on('connection', (socket) =>
        socket
          .on('error', () => {})
          .on('close', resolve)
          .resume(),
      ),
    );
    const service = await probe(
      { fields: ['port'] },
      {
        '/sync': async ({ require, start }) => {
          const stays = `process.on('SIGTERM', () => {}); require('net').connect(${start.fields.port}, 'shop.test').resume(); setInterval(() => {}, 1000)`;
          require('node:child_process').spawn('node', ['-e', stays], {
            detached: true,
            stdio: 'ignore',
          });
          process.on('SIGTERM', () => {});
          for (;;);
        },
      },
      {
        limits: { time: 5000 },
        fields: { port: witness.port },
        allow: [`shop.test:${witness.port}`],
      },
    );
    expect((await service.run()).error.code).toBe('TIME_LIMIT');
    await closed;
  });

  test.each([
    [
      'MEMORY_LIMIT',
      'in one process',
      () => new Promise(() => setInterval((held) => held.push(Buffer.alloc(10e6, 1)), 20, [])),
    ],
    [
      'MEMORY_LIMIT',
      'spread over several',
      ({ require }) =>
        new Promise(() => {
          for (let count = 0; count < 5; count++)
            require('node:child_process').spawn('python3', [
              '-c',
              'import time; held = b"x" * 40_000_000; time.sleep(99)',
            ]);
        }),
    ],
    [
      'PROCESS_LIMIT',
      'by forking',
      ({ require }) =>
        new Promise(() =>
          require('node:child_process').spawn('sh', [
            '-c',
            'for n in $(seq 60); do sleep 99 & done; wait',
          ]),
        ),
    ],
    [
      'OUTPUT_LIMIT',
      'in short lines',
      ({ require }) =>
        new Promise(() => require('node:child_process').spawn('yes', { stdio: 'inherit' })),
    ],
    [
      'OUTPUT_LIMIT',
      'in one line',
      ({ require }) =>
        new Promise(() =>
          require('node:child_process').spawn('cat', ['/dev/zero'], { stdio: 'inherit' }),
        ),
    ],
    [
      'DISK_LIMIT',
      'in many files',
      ({ fs, inState }) =>
        new Promise(() =>
          [1, 2, 3].map((name) => fs.writeFileSync(inState(name), Buffer.alloc(9e5, 1))),
        ),
    ],
  ])('is ended with %s %s', async (code, _, misbehave) => {
    const service = await probe(
      {},
      { '/sync': misbehave },
      { limits: { memory: 150e6, disk: 1e6 } },
    );
    const { error, log } = await service.run();
    expect([error.code, log.length < 250_000]).toEqual([code, true]);
  });

  test('that never says it is ready, or cannot be started, says so', async () => {
    const silent = await probe({ command: ['sleep', '99'] }, {}, { limits: { time: 1000 } });
    expect(await silent.ask(() => 1)).toMatchObject({ status: 504, body: { reason: 'NOT_READY' } });
    expect((await silent.run()).error.code, 'as a script it has its time').toBe('TIME_LIMIT');
    const missing = await probe({ command: ['no-such-program'] });
    expect(await missing.run()).toMatchObject({
      error: { code: 'CRASHED' },
      log: expect.stringContaining('Cannot start no-such-program'),
    });
  });
});
