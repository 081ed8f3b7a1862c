// A sandbox's only way out. All that comes through it is the service's word.

import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import {
  connect as connectHttp2,
  constants,
  type Http2Stream,
  performServerHandshake,
  type ServerHttp2Stream,
} from 'node:http2';
import { connect, type LookupFunction } from 'node:net';
import { networkInterfaces } from 'node:os';
import { Duplex } from 'node:stream';
import { isLoopbackHost } from '../../core/model/hosts.ts';
import { allowedNetwork, LOOPBACK, type Target } from '../policy/host-rules.ts';
import { isPublicAddress } from '../policy/public-addresses.ts';
import type { ContainerSpec } from './container.ts';

const MAX_AT_ONCE = 64;
const MAX_A_MINUTE = 1200;

export interface EgressProxy {
  /** Resolves when the relay inside the sandbox is first heard from. */
  opened: Promise<undefined>;
  isOpen(): boolean;
  connect(port: number): Promise<Duplex>;
  close(): void;
}

function isRemotePublicAddress(address: string): boolean {
  const own = Object.values(networkInterfaces()).flatMap((list) => list ?? []);
  return isPublicAddress(address) && !own.some((each) => each.address === address);
}

/** The addresses that are checked are those that are used, so a name cannot lead elsewhere in between. */
function lookUp(mayBePrivate: boolean): LookupFunction {
  return (host, { all }, done) => {
    const finding = isLoopbackHost(host)
      ? Promise.resolve([{ address: LOOPBACK, family: 4 }])
      : lookup(host, { all: true });
    finding.then(
      (found) => {
        const [first] = found;
        if (
          !first ||
          !(mayBePrivate || found.every(({ address }) => isRemotePublicAddress(address)))
        )
          done(
            new Error('it is on the server’s own network, which only its operator can allow'),
            [],
          );
        else if (all) done(null, found);
        else done(null, first.address, first.family);
      },
      () => done(new Error('no such host was found'), []),
    );
  };
}

/** For Node's HTTP/1, whose corked writes of text an HTTP/2 stream would garble. */
function connectionOf(stream: Http2Stream): Duplex {
  const connection = new Duplex({
    read: () => void stream.resume(),
    write: (bytes, _, done) => void stream.write(bytes, done),
    final: (done) => void stream.end(done),
    destroy(error, done) {
      stream.close(stream.writableEnded ? constants.NGHTTP2_NO_ERROR : constants.NGHTTP2_CANCEL);
      stream.resume();
      done(error);
    },
  });
  stream.on('data', (bytes) => connection.destroyed || connection.push(bytes) || stream.pause());
  stream.on('end', () => connection.push(null));
  // What has come whole is still to be read.
  stream.on('close', () =>
    stream.readableEnded && !connection.readableEnded
      ? connection.once('end', () => connection.destroy())
      : connection.destroy(),
  );
  return connection.on('error', () => {});
}

export function startEgressProxy(
  spec: ContainerSpec,
  lockerPort: number,
  outward: Duplex,
  inward: Duplex,
): EgressProxy {
  const outbound = performServerHandshake(outward, {
    settings: { maxConcurrentStreams: MAX_AT_ONCE },
  });
  const inbound = connectHttp2('http://service', {
    createConnection: () => inward,
    settings: { enablePush: false },
  });
  for (const session of [outbound, inbound]) session.on('error', () => {});
  let isOpen = false;
  let minute = { since: 0, count: 0 };

  function connectToTarget(stream: ServerHttp2Stream, target: Target): void {
    const refuse = (reason: string, isUnapproved = false): void => {
      spec.onRefusal(target, reason, isUnapproved);
      stream.close(constants.NGHTTP2_CONNECT_ERROR);
    };
    if (Math.abs(Date.now() - minute.since) > 60_000) minute = { since: Date.now(), count: 0 };
    const reach = allowedNetwork(spec.hosts, target);
    // An address is not looked up, so it would pass the check of what a name leads to.
    const isApproved = reach === 'private' || (reach === 'public' && !isLoopbackHost(target.host));
    if (++minute.count > MAX_A_MINUTE || !isApproved) {
      refuse(
        isApproved
          ? `a service makes ${MAX_A_MINUTE} connections a minute at most`
          : 'it is not among the approved hosts',
        !isApproved,
      );
      return;
    }

    const socket = connect({
      ...target,
      lookup: lookUp(reach === 'private'),
      allowHalfOpen: true,
      noDelay: true,
    });
    socket.on('error', (error: NodeJS.ErrnoException) =>
      stream.headersSent
        ? stream.close(constants.NGHTTP2_CONNECT_ERROR)
        : refuse(error.message || `${error.code}`),
    );
    stream.on('close', () => (stream.rstCode ? socket.destroy() : socket.destroySoon()));
    socket.on('connect', () => {
      if (stream.closed || stream.destroyed) return void socket.destroy();
      stream.respond({ ':status': 200 });
      socket.pipe(stream).pipe(socket);
    });
  }

  outbound.on('stream', (stream, headers) => {
    stream.on('error', () => {});
    const [host, port] = [
      `${headers['garner-host']}`,
      Number(headers[':authority']?.split(':')[1]),
    ];
    if (!/^[\w.-]{1,253}$/.test(host) || !Number.isInteger(port) || stream.closed)
      return stream.close(constants.NGHTTP2_REFUSED_STREAM);
    if (host !== LOOPBACK || port !== lockerPort) return connectToTarget(stream, { host, port });
    stream.respond({ ':status': 200 });
    spec.serveApi(connectionOf(stream));
  });

  return {
    opened: new Promise((resolve) =>
      outbound.once('remoteSettings', () => {
        isOpen = true;
        resolve(undefined);
      }),
    ),
    isOpen: () => isOpen,
    async connect(port) {
      const stream = inbound.request({ ':method': 'CONNECT', ':authority': `service:${port}` });
      const closed = new Promise<false>((resolve) =>
        stream.on('error', () => {}).on('close', () => resolve(false)),
      );
      if (await Promise.race([once(stream, 'response').catch(() => false), closed]))
        return connectionOf(stream);
      throw new Error(`nothing listens on its port ${port}`);
    },
    close() {
      for (const each of [outbound, inbound, outward, inward]) each.destroy();
    },
  };
}
