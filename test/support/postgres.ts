import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { IS_QUICK, postgresPrograms } from './requirements.js';

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** No test cuts the power, or kills the server itself. */
const NOT_DURABLE = ['-c', 'fsync=off', '-c', 'full_page_writes=off'];

/** A PostgreSQL server of the tests' own, on loopback. Root has to run it as someone else. */
export async function startPostgres({ isDurable = true } = {}) {
  const programs = postgresPrograms();
  const folder = mkdtempSync(join(tmpdir(), 'garner-postgres-'));
  const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  const user = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {};
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder };
  const setUp = [
    '-D',
    'data',
    '-U',
    'garner',
    '-A',
    'trust',
    '-E',
    'UTF8',
    '--no-locale',
    '--no-sync',
  ];
  execFileSync(join(programs, 'initdb'), setUp, options);

  const port = await freePort();
  const settings = [
    '-D',
    'data',
    '-h',
    '127.0.0.1',
    '-p',
    `${port}`,
    '-k',
    '',
    ...(isDurable ? [] : NOT_DURABLE),
  ];
  const server = spawn(join(programs, 'postgres'), settings, {
    ...options,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  await new Promise((resolve, reject) => {
    let log = '';
    server.stderr.on('data', (text) => {
      log = log.slice(-2000) + text;
      if (log.includes('ready to accept connections')) resolve();
    });
    server.on('exit', () => reject(new Error(log)));
  });
  return {
    url: `postgres://garner@127.0.0.1:${port}`,
    async stop() {
      server.kill('SIGQUIT');
      await once(server, 'exit');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** Vitest's global set-up: one server for all the locker's tests. */
export default async function setUp({ provide }) {
  if (IS_QUICK || !postgresPrograms()) return undefined;
  const { url, stop } = await startPostgres({ isDurable: false });
  provide('postgres', url);
  return stop;
}
