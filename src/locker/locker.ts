import type { AddressInfo } from 'node:net';
import { isLoopbackHost } from '../model/hosts.ts';
import type { App } from './http/context.ts';
import { createApp, type Log } from './http/server.ts';
import { createMailer, type MailOptions } from './mail.ts';
import type { Engine } from './store/engine.ts';
import { type Location, openStore, writeMeta } from './store/opening.ts';
import { Worker } from './work/worker.ts';

/** How long requests that are under way get to end, in milliseconds. */
const GRACE = 5000;

export interface LockerOptions extends Location, MailOptions {
  port: number;
  host: string;
  log: Log;
}

export interface RunningLocker {
  url: string;
  app: App;
  engine: Engine;
  close(): Promise<void>;
}

export async function startLocker({
  port,
  host,
  log,
  ...location
}: LockerOptions): Promise<RunningLocker> {
  const mail = createMailer(location, log);
  const engine = await openStore(location);
  const worker = new Worker(engine, (error) => log((error as Error).message));
  const app = await createApp({ engine, mail, wake: () => worker.wake() }, log);

  async function close(): Promise<void> {
    const cut = setTimeout(() => app.server.closeAllConnections(), GRACE);
    await Promise.all([app.close(), worker.stop()]);
    clearTimeout(cut);
    await engine.db.destroy();
  }

  try {
    await app.listen({ port, host });
  } catch (error) {
    await close();
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw new Error(`Port ${port} is in use. Choose another with --port.`);
  }
  const bound = app.server.address() as AddressInfo;
  await writeMeta(engine.db, 'port', `${bound.port}`);
  const address = bound.family === 'IPv6' ? `[${bound.address}]` : bound.address;
  return {
    url: `http://${isLoopbackHost(address) ? address : '127.0.0.1'}:${bound.port}`,
    app,
    engine,
    close,
  };
}
