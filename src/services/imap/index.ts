// The IMAP connector, a Locker service like any other.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import type { ServiceConfig } from './config.ts';
import { sync } from './sync.ts';

/** It stops this far through its time, so that a large mailbox ends a run in good order. */
const SHARE_OF_TIME = 0.8;

const [line] = await once(createInterface(process.stdin), 'line');
const config = JSON.parse(line) as ServiceConfig;

createServer(async (request, response) => {
  if (request.method !== 'POST' || request.url !== '/sync') return response.writeHead(404).end();
  const { seconds = 900 } = (await json(request).catch(() => ({}))) as { seconds?: number };
  const result = await sync(config, Date.now() + seconds * 1000 * SHARE_OF_TIME);
  return response
    .writeHead(200, { 'content-type': 'application/json' })
    .end(JSON.stringify(result));
}).listen(config.port, '127.0.0.1', () => console.log('{}'));
