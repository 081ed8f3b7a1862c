import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import type { Duplex } from 'node:stream';
import type { DocumentReader } from '../core/extractor/document-reader.ts';
import { isLoopbackHost } from '../core/model/hosts.ts';
import type { App } from './http/context.ts';
import { BackgroundWorker } from './jobs/background-worker.ts';
import { ServiceRuntime } from './jobs/service-runtime.ts';
import { createMailer, type MailOptions } from './mail/mailer.ts';
import { createApp, type Log } from './server.ts';
import type { Engine } from './store/engine.ts';
import { writeMeta } from './store/meta.ts';
import { describeMigration, type Location, openStore } from './store/open-store.ts';

/** How long requests that are under way get to end, in milliseconds. */
const SHUTDOWN_GRACE = 5000;

export interface LockerOptions extends Location, MailOptions {
  port: number;
  host: string;
  log: Log;
  /** The folder of the services that come with Garner. */
  shipped?: string;
  /** Reads the documents that programs store. Its threads come with the built command. */
  reader?: DocumentReader;
  /** Runs services even where there is no sandbox. */
  allowUnsandboxed?: boolean;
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
  reader,
  ...location
}: LockerOptions): Promise<RunningLocker> {
  const mail = createMailer(location, log);
  const engine = await openStore(location, {
    onMigrate: (from, to) => log(describeMigration(from, to)),
  });
  const report = (error: unknown): void => log((error as Error).message);
  const wake = (): void => worker.wake();
  const serve = (connection: Duplex): void => void app.server.emit('connection', connection);
  const runtime = new ServiceRuntime({ ...location, engine, mail, wake, serve, report });
  const worker = new BackgroundWorker(engine, runtime, report, reader);
  const app = await createApp({ engine, mail, wake, runtime }, log);

  async function close(): Promise<void> {
    const cut = setTimeout(() => app.server.closeAllConnections(), SHUTDOWN_GRACE);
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
  runtime.supervisor.open(
    `http://${/^(?:0\.0\.0\.0|::)$/.test(bound.address) ? hostname() : address}:${bound.port}`,
  );
  return {
    url: `http://${isLoopbackHost(address) ? address : '127.0.0.1'}:${bound.port}`,
    app,
    engine,
    close,
  };
}
