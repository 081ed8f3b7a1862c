import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, expect } from 'vitest';
import { shortDigest } from '../../src/core/model/digest.ts';
import { revisionOf } from '../../src/core/model/entry.ts';
import { IMPORT_SOURCE } from '../../src/core/model/ids.ts';
import { canonicalJson } from '../../src/core/model/json.ts';
import { lockerCommands } from '../support/command.ts';
import { scratchFolder } from '../support/folders.ts';
import { newDatabase } from '../support/locker.ts';
import { startPostgres } from '../support/postgres.ts';
import { whyNoPostgres } from '../support/requirements.js';
import { billOf } from './bills.js';

const postgres = whyNoPostgres() ? undefined : await startPostgres();
afterAll(() => postgres?.stop());
export const ENGINES = postgres ? ['SQLite', 'PostgreSQL'] : ['SQLite'];

export async function startLocker(engine = 'SQLite') {
  const garner = lockerCommands(
    scratchFolder(),
    engine === 'SQLite' ? undefined : await newDatabase(postgres.url),
  );
  const [locker, token] = [await garner.serve(), await garner.token()];
  const headers = { authorization: `Bearer ${token}` };
  return {
    ...locker,
    garner,
    headers,
    app: locker.as(token),
    ask: (query) => ask(`${locker.url}/getBills?${query}`, { headers }),
  };
}

/** Over a connection that is kept open, until the reply is parsed. */
export async function ask(url, options, body) {
  const [reply] = await once(request(url, options).end(body), 'response');
  return JSON.parse(await text(reply));
}

export const dateTerms = ([from, to]) => `terms=[date:${from}.-.${to}]`;

const AT_ONCE = 2500;

/** As a browser would send them. `first` numbers the first, for its id. */
export async function push({ app }, type, bodies, first = 0) {
  const header = {
    action: 'create',
    type: `${type}/import`,
    source: IMPORT_SOURCE,
    timestamp: new Date().toISOString(),
  };
  for (let start = 0; start < bodies.length; start += AT_ONCE) {
    const entries = bodies.slice(start, start + AT_ONCE).map((body, index) => ({
      ...header,
      id: shortDigest(`${type} ${first + start + index}`),
      rev: revisionOf(undefined, 'create', canonicalJson(body)),
      body,
    }));
    expect((await app.post('/sync/push', { format: 1, entries })).body.stored).toBe(entries.length);
  }
}

export async function fill(locker, total) {
  for (let start = 0; start < total; start += AT_ONCE) {
    const bills = Array.from({ length: AT_ONCE }, (_, index) => billOf(start + index, total));
    await push(locker, 'bill', bills, start);
  }
}
