// Changes as they happen, over a WebSocket.

import { STATUS_CODES } from 'node:http';
import websocket, { type WebSocket } from '@fastify/websocket';
import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { FILES } from '../../core/doctypes/names.ts';
import type { JsonObject } from '../../core/model/json.ts';
import { type Doc, toCouchJson } from '../cozy-documents/doc.ts';
import { CHANGES_PER_LINE } from '../cozy-documents/document-table.ts';
import type { FileNode } from '../cozy-documents/file-nodes.ts';
import { changedDocs } from '../cozy-documents/lookups.ts';
import { catchUp } from '../cozy-documents/projection.ts';
import { ApiError } from '../errors/api-error.ts';
import { authenticate } from '../http/caller.ts';
import type { App } from '../http/context.ts';
import { toApiError } from '../http/error-replies.ts';
import { assertOpen } from '../http/guard.ts';
import { readInstance } from '../store/instances.ts';
import { HIDDEN_DOCTYPES } from './data/couch.ts';
import { type CozyContext, route } from './request/context.ts';
import { FileScope } from './request/file-scope.ts';
import { assertNoCode, DRIVE_ROUTES, driveScope, requireMembership } from './sharing/membership.ts';

const PROTOCOL = 'io.cozy.websocket';
const MAX_FRAME = 4096;
const MAX_SUBSCRIPTIONS = 1000;
const MAX_WAITING_COMMANDS = 2000;
/** A client that falls this many bytes behind is dropped, and reads `_changes` when it is back. */
const MAX_BEHIND = 32 * 2 ** 20;
const [AUTH_WITHIN, PING_EVERY] = [10_000, 30_000];

const commandSchema = z.object({ method: z.string().toUpperCase(), payload: z.unknown() });
const subjectSchema = z.object({
  type: z.string().regex(/^[\w.]{1,100}$/),
  id: z.string().nullish(),
});

/** One client. Its commands and its news are dealt with one at a time, in order. */
class Connection {
  readonly #cozy: CozyContext;
  readonly #socket: WebSocket;
  readonly #request: FastifyRequest;
  /** For each doctype, the ids that are wanted, where the empty one is all, and the last change told. */
  readonly #subscriptions = new Map<string, { ids: Set<string>; seq: number }>();
  #token: string | undefined;
  #queue = Promise.resolve();
  #waiting = 0;
  #stopListening: (() => void) | undefined;

  constructor(cozy: CozyContext, socket: WebSocket, request: FastifyRequest) {
    this.#cozy = cozy;
    this.#socket = socket;
    this.#request = request;
    let isAlive = true;
    const timers = [
      setTimeout(() => this.#token ?? socket.close(), AUTH_WITHIN),
      setInterval(() => {
        if (!isAlive) return socket.terminate();
        isAlive = false;
        socket.ping();
        void this.#enqueue(() => this.#sendChanges());
      }, PING_EVERY),
    ];
    socket.on('pong', () => {
      isAlive = true;
    });
    socket.on(
      'message',
      (frame) => void this.#enqueue(() => this.#handleCommand(`${frame}`), `${frame}`),
    );
    socket.on('close', () => {
      for (const timer of timers) clearTimeout(timer);
      this.#stopListening?.();
    });
  }

  #enqueue(work: () => Promise<void>, command?: string): Promise<void> {
    if (++this.#waiting > MAX_WAITING_COMMANDS) this.#socket.terminate();
    this.#queue = this.#queue
      .then(() => (this.#socket.readyState === this.#socket.OPEN ? work() : undefined))
      .catch((error: unknown) => this.#sendError(toApiError(error), command))
      .finally(() => this.#waiting--);
    return this.#queue;
  }

  #sendError({ status, message }: ApiError, command: string | undefined): void {
    const name = status === 404 ? 'Page Not Found' : (STATUS_CODES[status] as string);
    const source = this.#token && command ? parseFrame(command) : undefined;
    this.#send('error', {
      status: `${status} ${name}`,
      code: name.toLowerCase(),
      title: message,
      source,
    });
    const isOfCommand = this.#token && command !== undefined && [403, 404, 405].includes(status);
    if (!isOfCommand) this.#socket.close();
  }

  #send(event: string, payload: object): void {
    if (this.#socket.bufferedAmount > MAX_BEHIND) this.#socket.terminate();
    else this.#socket.send(JSON.stringify({ event, payload }));
  }

  /** Asked for anew each time, so that a revoked token or member hears no more. */
  async #fileScopeFor(token: string | undefined): Promise<FileScope> {
    const { engine } = this.#cozy;
    const { tenant, params } = this.#request;
    const [instance, caller] = [
      assertOpen(await readInstance(tenant)),
      await authenticate(this.#request, token),
    ];
    const { drive } = params as { drive?: string };
    if (drive) assertNoCode(caller);
    if (drive)
      return driveScope(engine, await requireMembership(engine.db, drive, tenant.id), caller.grant);
    await catchUp(engine, instance);
    return FileScope.of({ instance, tenant, ...caller });
  }

  async #handleCommand(frame: string): Promise<void> {
    const { method, payload } = commandSchema.safeParse(parseFrame(frame)).data ?? {};
    if (method === 'AUTH' || !this.#token) {
      const token = method === 'AUTH' && typeof payload === 'string' ? payload : undefined;
      const fileScope = await this.#fileScopeFor(token);
      this.#token = token;
      if (this.#socket.readyState !== this.#socket.OPEN) return;
      this.#stopListening ??= this.#cozy.notifier.listen(fileScope.tenant.id, () =>
        this.#enqueue(() => this.#sendChanges()),
      );
      if (fileScope.options.driveId) this.#subscribe(fileScope, FILES, '');
      return;
    }
    if (method !== 'SUBSCRIBE' && method !== 'UNSUBSCRIBE')
      throw new ApiError(405, 'Expected SUBSCRIBE or UNSUBSCRIBE.');
    const { type, id } = subjectSchema.safeParse(payload).data ?? {};
    if (!type) throw new ApiError(404, 'The type parameter is mandatory.');
    if (method === 'SUBSCRIBE')
      return this.#subscribe(await this.#fileScopeFor(this.#token), type, id ?? '');
    const ids = this.#subscriptions.get(type)?.ids;
    if (ids?.delete(id ?? '') && ids.size === 0) this.#subscriptions.delete(type);
  }

  /** A token that has only some documents is told of only those. */
  #subscribe({ options: { grant, instance, driveId } }: FileScope, type: string, id: string): void {
    const isAllowed = id
      ? grant.rulesForDoctype('GET', type).length > 0
      : grant.coversDoctype('GET', type);
    if (!isAllowed || HIDDEN_DOCTYPES.test(type) || (driveId && type !== FILES))
      throw new ApiError(403, `The token’s scope does not allow GET on ${type}.`);
    if (
      [...this.#subscriptions.values()].reduce((sum, { ids }) => sum + ids.size, 0) >=
      MAX_SUBSCRIPTIONS
    )
      throw new ApiError(403, `A connection has ${MAX_SUBSCRIPTIONS} subscriptions at most.`);
    const existing = this.#subscriptions.get(type) ?? {
      ids: new Set(),
      seq: (instance.head_seq + 1) * CHANGES_PER_LINE - 1,
    };
    this.#subscriptions.set(type, existing);
    existing.ids.add(id);
  }

  async #sendChanges(): Promise<void> {
    if (!this.#token) return;
    const fileScope = await this.#fileScopeFor(this.#token);
    for (const [type, subscription] of this.#subscriptions) {
      const { ids, seq: lastSentSeq } = subscription;
      for await (const doc of changedDocs(fileScope.tenant, type, lastSentSeq)) {
        subscription.seq = doc.seq;
        const shown =
          (ids.has('') || ids.has(doc.id)) &&
          !doc.id.startsWith('_') &&
          (await visibleJson(fileScope, doc));
        const event = doc.deleted ? 'DELETED' : doc.born > lastSentSeq ? 'CREATED' : 'UPDATED';
        if (shown) this.#send(event, { type, id: doc.id, doc: { ...shown, _type: type } });
      }
    }
  }
}

async function visibleJson(fileScope: FileScope, doc: Doc): Promise<JsonObject | false> {
  const { grant } = fileScope.options;
  if (doc.doctype !== FILES || doc.deleted)
    return grant.allowsDocument('GET', doc.doctype, doc) && toCouchJson(doc, doc);
  const found = await fileScope.locate(doc as FileNode);
  return (
    fileScope.allows('GET', found) && {
      _id: doc.id,
      _rev: doc.rev,
      ...fileScope.attributesOf(found),
    }
  );
}

function parseFrame(frame: string): unknown {
  try {
    return JSON.parse(frame);
  } catch {
    return undefined;
  }
}

export async function realtimeRoutes(app: App, cozy: CozyContext): Promise<void> {
  await app.register(websocket, {
    options: {
      maxPayload: MAX_FRAME,
      handleProtocols: (offered) => offered.has(PROTOCOL) && PROTOCOL,
    },
  });
  for (const url of ['/realtime', `${DRIVE_ROUTES}/:drive/realtime`])
    app.route({
      method: 'GET',
      url,
      ...route('Cozy realtime', 'A WebSocket. Its first frame gives the token.', 'anyone'),
      handler: () => Promise.reject(new ApiError(400, 'This is a WebSocket.')),
      wsHandler: (socket, request) => void new Connection(cozy, socket, request),
    });
}
