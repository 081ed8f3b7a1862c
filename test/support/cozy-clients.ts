// Cozy's own clients, from `test/fixtures/cozy-clients`.

import { createRequire } from 'node:module';
import PouchDB from 'pouchdb';
import memory from 'pouchdb-adapter-memory';
import find from 'pouchdb-find';

const require = createRequire(new URL('../fixtures/cozy-clients/', import.meta.url));

export const { default: CozyClient, Q } = require('cozy-client');
export const WebSocket = createRequire(import.meta.url)('ws');

/** It streams uploads only through the `fetch` that it brings, which it takes where there is no other. */
export function loadCozyClientJs() {
  const { Headers, Request, Response } = globalThis;
  delete globalThis.fetch;
  const loaded = require('cozy-client-js');
  Object.assign(globalThis, { Headers, Request, Response });
  return loaded;
}

export function realtimeOf(client) {
  globalThis.WebSocket = WebSocket;
  const { default: CozyRealtime } = require('cozy-realtime');
  return new CozyRealtime({ client });
}

const Pouch = PouchDB.plugin(memory).plugin(find);

export function localPouch() {
  return new Pouch(crypto.randomUUID(), { adapter: 'memory' });
}

/** A doctype as PouchDB reaches it, with the token as a password. */
export function remotePouch(url, token, doctype) {
  return new Pouch(`${url.replace('://', `://user:${token}@`)}/data/${doctype}`);
}

/** Both Cozy clients would upload all of the pool that a small `Buffer` lies in. */
export function bytesOf(text) {
  return new TextEncoder().encode(text);
}
