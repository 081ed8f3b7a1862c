// What the four places of a bundle's run share: the pilot's frame, its host page, the site's page
// and the service worker.

import { isPlainObject, type Json } from '../../core/model/json.ts';

export const PILOT_PORT = 'bundle pilot';

/** Enough for the largest file as a data URI. */
const MAX_MESSAGE_LENGTH = 300 * 2 ** 20;
const MAX_MESSAGES_PER_SECOND = 5000;
/** An extension's port takes 64 MB at most, but a Blob of any size. */
const BLOB_THRESHOLD = 4 * 2 ** 20;

/** JSON text on its way through a port. */
export type Packed = string | Blob;

export function pack(json: string): Packed {
  return json.length < BLOB_THRESHOLD ? json : new Blob([json]);
}

export async function unpack(packed: Packed): Promise<string> {
  return typeof packed === 'string' ? packed : packed.text();
}

/** Gives a check that says which limit a message breaks, if it breaks one. */
export function messageLimits(): (message: unknown) => 'size' | 'rate' | undefined {
  let [second, count] = [0, 0];
  return (message) => {
    const now = Math.floor(Date.now() / 1000);
    [second, count] = [now, now === second ? count + 1 : 1];
    if (typeof message !== 'string' || message.length > MAX_MESSAGE_LENGTH) return 'size';
    return count > MAX_MESSAGES_PER_SECOND ? 'rate' : undefined;
  };
}

export type Role = 'pilot' | 'worker';

/** What the service worker can ask of the page that holds the pilot's frame, and the other way. */
export interface PilotHostApi {
  /** False if the code does not parse by itself, or throws as it starts. */
  start(code: Blob, role: Role, caption: string): Promise<boolean>;
  deliver(message: Packed): Promise<void>;
}

export interface PilotListener {
  receive(message: Packed): void;
  overLimit(what: string): void;
}

export const SESSION = 'garner';

export function envelope(fields: Record<string, unknown>): Record<string, unknown> {
  return { type: '@post-me', sessionId: SESSION, ...fields };
}

/** What a bundle threw. Its message is often one of Cozy's error codes. */
export class BundleError extends Error {
  override name = 'BundleError';
}

export interface PeerHandlers {
  onCall(method: string, args: Json[]): unknown;
  onEvent(name: string, payload: Json): void;
}

/** The launcher's end of a post-me session, whose handshake has been made beside the bundle. */
export class Peer {
  readonly #send: (json: string) => void;
  readonly #handlers: PeerHandlers;
  readonly #pending = new Map<Json | undefined, PromiseWithResolvers<Json | undefined>>();
  #requests = 0;

  constructor(send: (json: string) => void, handlers: PeerHandlers) {
    this.#send = send;
    this.#handlers = handlers;
  }

  call(methodName: string, args: unknown[]): Promise<Json | undefined> {
    const [requestId, answer] = [this.#requests++, Promise.withResolvers<Json | undefined>()];
    this.#pending.set(requestId, answer);
    this.#post({ action: 'call', requestId, methodName, args });
    return answer.promise;
  }

  emit(eventName: string, payload: unknown): void {
    this.#post({ action: 'event', eventName, payload });
  }

  /** Whatever is not a well-formed message is dropped. */
  receive(json: string): void {
    let message: Json;
    try {
      message = JSON.parse(json);
    } catch {
      return;
    }
    if (!isPlainObject(message) || message.type !== '@post-me') return;
    const { action, requestId, methodName, args, eventName, payload, result, error } = message;
    if (action === 'event') this.#handlers.onEvent(`${eventName}`, payload ?? null);
    if (action === 'call' && Array.isArray(args))
      void this.#answer(requestId, `${methodName}`, args);
    if (action !== 'response') return;
    const answer = this.#pending.get(requestId);
    this.#pending.delete(requestId);
    if (error === undefined) answer?.resolve(result);
    else answer?.reject(new BundleError(textOf(isPlainObject(error) ? error.message : error)));
  }

  async #answer(requestId: Json | undefined, method: string, args: Json[]): Promise<void> {
    try {
      this.#post({
        action: 'response',
        requestId,
        result: await this.#handlers.onCall(method, args),
      });
    } catch (error) {
      const { name, message } = error as Error;
      this.#post({ action: 'response', requestId, error: { name, message } });
    }
  }

  #post(fields: Record<string, unknown>): void {
    this.#send(JSON.stringify(envelope(fields)));
  }
}

/** A value as text, without calling anything that it brings along. */
export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}
