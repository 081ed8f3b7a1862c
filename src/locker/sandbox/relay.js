// The first program in a sandbox, which has a loopback and no other network. It starts the
// service, and carries its connections to the locker's egress proxy and back as HTTP/2 streams. So a
// service in any language needs no proxy setting. It has the service's rights and no more: the
// proxy decides what each stream may reach.

import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect as connectHttp2, performServerHandshake } from 'node:http2';
import { connect, createServer, Socket } from 'node:net';
import { constants, getPriority, setPriority } from 'node:os';

const MOST_NAMES = 60_000;

/** @type {{ command: [string, ...string[]], ports: number[] }} */
const { command, ports } = JSON.parse(process.argv[2] ?? '');
/** @type {Map<string, string>} */
const addresses = new Map();
/** @type {Map<string, string>} */
const names = new Map();

/**
 * Each name gets a loopback address of its own, by which a connection tells where it was meant for.
 * @param {string} name
 * @returns {string}
 */
function addressOf(name) {
  const count = names.size % MOST_NAMES;
  const address = addresses.get(name) ?? `127.1.${Math.floor(count / 250)}.${(count % 250) + 1}`;
  addresses.set(name, address);
  names.set(address, name);
  return address;
}

/**
 * Any question but that for an IPv4 address gets an empty answer.
 * @param {Buffer} query
 * @returns {Buffer}
 */
function answerTo(query) {
  const labels = [];
  let at = 12;
  for (let length = query[at]; length; length = query[at]) {
    labels.push(query.toString('latin1', at + 1, at + 1 + length));
    at += length + 1;
  }
  const wantsAddress = query[at + 2] === 1 && query[at + 1] === 0;
  const address = wantsAddress ? addressOf(labels.join('.').toLowerCase()).split('.') : [];
  return Buffer.from([
    ...query.subarray(0, 2),
    ...[0x85, 0x80, 0, 1, 0, Number(wantsAddress), 0, 0, 0, 0],
    ...query.subarray(12, at + 5),
    ...(wantsAddress ? [0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4, ...address.map(Number)] : []),
  ]);
}

/**
 * @param {Socket} socket
 * @param {import('node:http2').Http2Stream} stream
 * @returns {void}
 */
function join(socket, stream) {
  socket.on('error', () => stream.destroy());
  stream.on('error', () => socket.resetAndDestroy());
  stream.on('close', () => stream.readableEnded || stream.rstCode === 0 || socket.destroy());
  socket.pipe(stream).pipe(socket);
}

const outward = connectHttp2('http://proxy', { createConnection: () => new Socket({ fd: 3 }) });

performServerHandshake(new Socket({ fd: 4 })).on('stream', (stream, headers) => {
  const port = Number(headers[':authority']?.split(':')[1]);
  const socket = connect({ port, host: '127.0.0.1', allowHalfOpen: true, noDelay: true });
  socket.on('connect', () => stream.destroyed || stream.respond({ ':status': 200 }));
  socket.on('error', () => stream.destroy());
  stream.on('error', () => {}).on('aborted', () => socket.destroy());
  socket.once('connect', () => join(socket, stream));
});

const resolver = createSocket('udp4', (query, { port, address }) =>
  resolver.send(answerTo(query), port, address),
);
await once(resolver.bind(53, '127.0.0.1'), 'listening');

for (const port of ports) {
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    const host = names.get(socket.localAddress ?? '') ?? socket.localAddress;
    join(
      socket,
      outward.request({ ':method': 'CONNECT', 'garner-host': host, ':authority': `proxy:${port}` }),
    );
  });
  await once(server.listen(port, '0.0.0.0'), 'listening');
}

// The locker starts to watch the sandbox when it first hears from it.
if (outward.connecting) await once(outward, 'connect');
await new Promise((resolve) => outward.ping(resolve));

setPriority(Math.max(10, getPriority()));
spawn(command[0], command.slice(1), { stdio: 'inherit' })
  .on('error', (error) => {
    const isMissing = /** @type {NodeJS.ErrnoException} */ (error).code === 'ENOENT';
    const reason = isMissing
      ? 'a service sees only its own files and the programs under /usr'
      : error.message;
    console.error(`Cannot start ${command[0]}: ${reason}.`);
    process.exit(127);
  })
  .on('exit', (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
