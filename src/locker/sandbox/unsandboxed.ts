// For a server that has no sandbox, and whose operator has said that services may run anyway.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Server } from 'node:net';
import { delimiter, dirname } from 'node:path';
import { LOOPBACK } from '../policy/host-rules.ts';
import { RunError } from '../policy/service-limits.ts';
import type { Container, ContainerSpec } from './container.ts';

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, LOOPBACK), 'listening');
  return (server.address() as AddressInfo).port;
}

export async function startUnsandboxed({
  command,
  code,
  state,
  env,
  serveApi,
}: ContainerSpec): Promise<Container> {
  const [apiServer, probe] = [createServer({ allowHalfOpen: true }, serveApi), createServer()];
  const paths = {
    lockerUrl: `http://${LOOPBACK}:${await listen(apiServer)}`,
    port: await listen(probe),
    workingDirectory: state,
  };
  await once(probe.close(), 'close');

  const [program = '', ...rest] = command;
  const { PATH, SystemRoot, NODE_EXTRA_CA_CERTS } = process.env;
  const hasGroups = process.platform !== 'win32';
  const child = spawn(program, rest, {
    cwd: code,
    env: {
      ...env(paths),
      PATH: [dirname(process.execPath), PATH].join(delimiter),
      SystemRoot,
      NODE_EXTRA_CA_CERTS,
    },
    detached: hasGroups,
  });
  const kill = (): void => {
    try {
      if (child.pid) process.kill(hasGroups ? -child.pid : child.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  child.stdin.on('error', () => {});
  child.on('exit', () => {
    apiServer.close();
    if (hasGroups) kill();
  });
  await once(child, 'spawn').catch((error: Error) => {
    apiServer.close();
    throw new RunError('CRASHED', `Cannot start ${program}: ${error.message}`);
  });
  return {
    child,
    paths,
    kill,
    async connect(port) {
      const socket = connect({ port, host: LOOPBACK, noDelay: true });
      await once(socket, 'connect');
      return socket;
    },
  };
}
