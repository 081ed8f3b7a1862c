import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text as textOf } from 'node:stream/consumers';
import pg from 'pg';
import { afterAll, beforeAll, expect, inject } from 'vitest';
import { sha256Of } from '../../src/core/model/digest.ts';
import {
  changeInstance,
  chosenInstance,
  createInstance,
  mintToken,
  setUpLink,
} from '../../src/locker/admin/instances.ts';
import { verifyInstance } from '../../src/locker/admin/verify.ts';
import { startLocker } from '../../src/locker/locker.ts';
import { tenantOf } from '../../src/locker/store/instances.ts';
import { readLogLines } from '../../src/locker/store/log.ts';
import { IS_QUICK, whyNoPostgres } from './requirements.js';
import { describeNeeding, RUNS_ALL } from './skipping.ts';
import { startSmtp } from './smtp.ts';

export const SHIPPED = join(import.meta.dirname, '../../dist/services');

export async function inPostgres(database, text) {
  const client = new pg.Client(database);
  await client.connect();
  return client.query(text).finally(() => client.end());
}

export async function newDatabase(server = inject('postgres')) {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await inPostgres(`${server}/postgres`, `create database ${name}`);
  return `${server}/${name}`;
}

function onSqlite(suite) {
  describeNeeding(undefined, 'SQLite', () => suite(async () => undefined, 'SQLite'));
}

/** One suite for each engine. It gets a function that makes an empty database, or nothing for SQLite. */
export function onEachEngine(suite) {
  onSqlite(suite);
  if (IS_QUICK) return;
  describeNeeding(whyNoPostgres(), 'PostgreSQL', () => suite(() => newDatabase(), 'PostgreSQL'));
}

/** For a slow suite whose SQL others try: it meets PostgreSQL only when all tests run. */
export const onUsualEngines = RUNS_ALL ? onEachEngine : onSqlite;

const agent = new Agent({ keepAlive: true });

/** A body's bytes, and the type that `fetch` would give it. Web streams are slow in Node. */
async function encoded(body = Buffer.alloc(0)) {
  if (Buffer.isBuffer(body)) return [body];
  if (typeof body === 'string') return [Buffer.from(body), 'text/plain;charset=UTF-8'];
  const prepared = new Response(body);
  return [Buffer.from(await prepared.arrayBuffer()), prepared.headers.get('content-type')];
}

/** A kept connection may have been closed by a locker that has since started again. */
function exchange(options, body) {
  return new Promise((resolve, reject) => {
    let isAnswered = false;
    const sent = request(options, (reply) => {
      isAnswered = true;
      resolve(reply);
    });
    sent.on('error', (error) => {
      const isStale = sent.reusedSocket && /^(ECONNRESET|EPIPE)$/.test(error.code) && !isAnswered;
      if (isStale) resolve(exchange(options, body));
      else reject(error);
    });
    sent.end(body);
  });
}

async function requestAt(port, address, { method = 'GET', signal, ...init } = {}) {
  const { host, pathname, search } = new URL(address);
  const [body, type] = await encoded(init.body);
  const options = {
    host: '127.0.0.1',
    port,
    path: pathname + search,
    method,
    headers: {
      host,
      ...(type && { 'content-type': type }),
      ...Object.fromEntries(new Headers(init.headers)),
      'content-length': body.length,
    },
    signal,
    agent,
  };
  const reply = await exchange(options, body);
  const pairs = Object.entries(reply.headers).flatMap(([name, value]) =>
    [value].flat().map((one) => [name, one]),
  );
  return { reply, status: reply.statusCode, headers: new Headers(pairs) };
}

/** As `fetch`, but every host name leads to one port on loopback, and no redirect is followed. */
export function fetchAt(port) {
  return async (address, init) => {
    const { reply, status, headers } = await requestAt(port, address, init);
    const content = status === 204 ? void reply.resume() : Readable.toWeb(reply);
    return new Response(content, { status, headers });
  };
}

/** As `fetchAt`, for a reply of which only the status, the headers and the text are read. */
function fetchTextAt(port) {
  return async (address, init) => {
    const { reply, ...head } = await requestAt(port, address, init);
    return { ...head, text: () => textOf(reply) };
  };
}

/** An app's side of the API. A reply has `status`, `headers`, `text` and, parsed, `body`. */
export function clientOf(origin, token, send = fetch) {
  async function call(method, path, body, headers) {
    const isJson = body?.constructor === Object || Array.isArray(body);
    const response = await send(new URL(path, origin).href, {
      method,
      redirect: 'manual',
      body: isJson ? JSON.stringify(body) : body,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(isJson && { 'content-type': 'application/json' }),
        ...headers,
      },
    });
    const text = await response.text();
    const parsed =
      response.headers.get('content-type')?.includes('json') && text ? JSON.parse(text) : undefined;
    return { status: response.status, headers: response.headers, text, body: parsed };
  }
  async function ok(...args) {
    const reply = await call(...args);
    expect(reply.status, `${args[1]}: ${reply.text.slice(0, 300)}`).toBeLessThan(300);
    return reply;
  }
  const client = {
    origin,
    token,
    call,
    get: (path, headers) => call('GET', path, undefined, headers),
    post: (path, body, headers) => call('POST', path, body, headers),
    read: async (path) => (await ok('GET', path)).body,
    /** Follows `Link` to the end. */
    async pages(path) {
      const { body, headers } = await ok('GET', path);
      const next = /^<(.*)>; rel="next"$/.exec(headers.get('link'))?.[1];
      return [body, ...(next ? await client.pages(next) : [])];
    },
    /** Stores records as an outside program. `type` is such as `bill/shop`. */
    async emit(type, objects, action = 'create') {
      const events = [objects].flat().map((obj) => ({ type, action, obj }));
      return (await ok('POST', `/core/${type.split('/')[1]}/event`, events)).body.map(
        ({ id }) => id,
      );
    },
    async emitFile(type, name, content) {
      const bytes = new Blob([content]);
      const sha256 = await sha256Of(bytes);
      await ok('PUT', `/blobs/${sha256}`, bytes);
      const [id] = await client.emit(type, {
        id: name,
        name,
        mime: 'text/plain',
        size: bytes.size,
        sha256,
      });
      return { id, sha256 };
    },
  };
  return client;
}

export const bill = (id, more) => ({
  id,
  vendor: 'Volt',
  vendorRef: `${id}`,
  date: '2025-03-01',
  amount: 10,
  ...more,
});

let people = 0;

/** A locker in this process. Its mail goes to `smtp`. */
export async function openLocker(database) {
  const data = mkdtempSync(join(tmpdir(), 'garner-test-'));
  const log = [];
  const smtp = await startSmtp();
  const start = (port) =>
    startLocker({
      data,
      database,
      smtp: smtp.url,
      shipped: SHIPPED,
      port,
      host: '127.0.0.1',
      log: (line) => log.push(line),
    });
  const locker = { data, database, log, smtp, ...(await start(0)) };
  const port = Number(new URL(locker.url).port);

  /** An instance, as tests see it. */
  async function personAt(host) {
    const row = () => chosenInstance(locker.engine.db, host);
    const tenant = async () => tenantOf(locker.engine, await row());
    const origin = `https://${host}`;
    const as = (token) => clientOf(origin, token, fetchTextAt(port));
    const app = async (scope) => as(await mintToken(await tenant(), scope, 'Test'));
    return {
      ...(await app('*')),
      host,
      origin,
      row,
      tenant,
      as,
      app,
      fetch: fetchAt(port),
      setUpLink: async () => setUpLink(locker.engine.db, await row()),
      set: async (change) => changeInstance(locker.engine, await row(), change),
      faults: async () => (await verifyInstance(locker.engine, await tenant(), await row())).faults,
      async logText() {
        let text = '';
        for await (const line of readLogLines(await tenant(), {
          after: 0,
          last: (await row()).head_seq,
        }))
          text += `${line}\n`;
        return text;
      },
    };
  }

  return Object.assign(locker, {
    port,
    personAt,
    /** A new instance, with a client that may do everything. */
    async person(quota = null) {
      return personAt((await createInstance(locker.engine, `person${++people}.test`, quota)).host);
    },
    async restart(meanwhile) {
      await locker.close();
      await meanwhile?.();
      Object.assign(locker, await start(port));
    },
    async remove() {
      await locker.close();
      await smtp.close();
      rmSync(data, { recursive: true, force: true });
    },
  });
}

/** A suite on each engine, with one locker for all its tests. */
export function withEachLocker(suite, onEngines = onEachEngine) {
  onEngines((makeDatabase, engine) => {
    let opened;
    beforeAll(async () => {
      opened = await openLocker(await makeDatabase());
    });
    afterAll(() => opened?.remove());
    suite(new Proxy({}, { get: (_, name) => opened[name] }), engine);
  });
}

export const withUsualLockers = (suite) => withEachLocker(suite, onUsualEngines);
