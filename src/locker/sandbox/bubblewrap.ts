import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chown } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import type { Duplex } from 'node:stream';
import { json, text } from 'node:stream/consumers';
import { LOOPBACK, portsOf, WEB_PORTS } from '../policy/host-rules.ts';
import { RunError } from '../policy/service-limits.ts';
import {
  bubblewrapArguments,
  generatedFiles,
  STATE,
  sandboxEnv,
  userFor,
} from './bubblewrap-arguments.ts';
import type { Container, ContainerSpec } from './container.ts';
import { startEgressProxy } from './egress-proxy.ts';
import { seccompFilter } from './seccomp.ts';
import { startWatchdog } from './watchdog.ts';

/** After the three standard ones. The made files follow. */
const [OUTWARD, INWARD, INFO, FILTER] = [3, 4, 5, 6];
const FIRST_FREE_PORT = 18_042;

/** On the locker's own path, since the service's is another. */
function findBubblewrap(): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'bwrap'))
    .find(existsSync);
}

/** Resolves once the sandbox stands. If it cannot be made, nothing of the service has run. */
export async function startInBubblewrap(spec: ContainerSpec): Promise<Container> {
  if (process.platform !== 'linux') throw new RunError('NO_SANDBOX', 'That takes Linux.');
  const [program, filter] = [findBubblewrap(), seccompFilter()];
  if (!program) throw new RunError('NO_SANDBOX', 'Install bubblewrap.');
  if (!filter) throw new RunError('NO_SANDBOX', 'That takes an x86-64 or ARM64 processor.');

  const approved = new Set([...WEB_PORTS, ...Object.keys(spec.hosts).flatMap(portsOf)]);
  let lockerPort = FIRST_FREE_PORT;
  while (approved.has(lockerPort) || approved.has(lockerPort + 1)) lockerPort++;
  const paths = {
    port: lockerPort + 1,
    workingDirectory: STATE,
    lockerUrl: `http://${LOOPBACK}:${lockerPort}`,
  };

  const user = userFor(spec.state);
  if (user) await chown(spec.state, user, user);
  const made = Object.entries(generatedFiles(user));
  const files = new Map(made.map(([path], index) => [path, FILTER + 1 + index]));
  const child = spawn(
    program,
    bubblewrapArguments(spec, [...approved, lockerPort], user, {
      info: INFO,
      filter: FILTER,
      files,
    }),
    // In a group of its own, so that Ctrl-C reaches only the locker, which then ends it.
    {
      env: { ...spec.env(paths), ...sandboxEnv(Object.fromEntries(made)) },
      stdio: Array(FILTER + 1 + made.length).fill('pipe'),
      detached: true,
    },
  ) as ChildProcessWithoutNullStreams;
  const pipe = (descriptor: number): Duplex => child.stdio[descriptor] as Duplex;
  for (const each of child.stdio ?? []) each?.on('error', () => {});
  await once(child, 'spawn');
  for (const [index, content] of [filter, ...made.map(([, file]) => file)].entries())
    pipe(FILTER + index)
      .end(content)
      .resume();

  const info = json(pipe(INFO)).catch(() => ({})) as Promise<{ 'child-pid': number }>;
  const proxy = startEgressProxy(spec, lockerPort, pipe(OUTWARD), pipe(INWARD));
  const exited = new Promise<void>((resolve) => child.once('exit', () => resolve()));
  void exited.then(proxy.close);
  const complaint = new Promise<string>((resolve) => {
    child.once('exit', () => proxy.isOpen() || resolve(text(child.stderr)));
  });
  const failure = await Promise.race([proxy.opened, complaint]);
  if (failure !== undefined) throw new RunError('NO_SANDBOX', failure.trim().slice(0, 500));
  void exited.then(startWatchdog((await info)['child-pid'], spec));
  // Its death ends the sandbox's first process, and that of the first ends all the others.
  return { child, paths, connect: proxy.connect, kill: () => void child.kill('SIGKILL') };
}
