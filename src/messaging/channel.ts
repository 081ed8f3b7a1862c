import { type Endpoint, expose, wrap } from 'comlink';
import { isPlainObject } from '../core/model/json.ts';
import { type Notice, noticeOf, Problem } from '../core/model/notices.ts';

/** The part of `runtime.Port` that a channel needs. */
export interface Port {
  postMessage(message: unknown): void;
  disconnect(): void;
  onMessage: { addListener(listener: (message: unknown) => void): void };
  onDisconnect: { addListener(listener: () => void): void };
}

export type Remote<Api> = {
  [Name in keyof Api]: Api[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

export interface Channel<Theirs> {
  remote: Remote<Theirs>;
  /** Resolves when either side has gone. */
  closed: Promise<void>;
  isOpen(): boolean;
  close(): void;
}

/** The other side went away: a page navigated, or the service worker was stopped. */
export class ChannelClosed extends Error {
  override name = 'ChannelClosed';
}

/** Comlink keeps only an error's message, so a failure crosses as a value. */
type Reply = { value: unknown } | { failure: Notice };
type Dispatch = (name: string, args: unknown[]) => Promise<Reply>;

/**
 * Comlink in both directions over one extension port. The other side can call the methods of
 * `ours` and nothing else, and pending calls reject when the port closes.
 */
export function openChannel<Theirs>(port: Port, ours: object = {}): Channel<Theirs> {
  const pending = new Set<(error: Error) => void>();
  // Node 20, whose reader of documents uses a channel too, has no `Promise.withResolvers`.
  let markClosed: () => void;
  const closed = new Promise<void>((resolve) => {
    markClosed = resolve;
  });
  let isOpen = true;

  function shut(): void {
    isOpen = false;
    markClosed();
    for (const reject of pending) reject(new ChannelClosed('The connection closed'));
  }
  port.onDisconnect.addListener(shut);

  const endpoint = endpointOf(port, () => isOpen, shut);
  const dispatch: Dispatch = async (name, args) => {
    try {
      const method: unknown = Object.hasOwn(ours, name) && Reflect.get(ours, name);
      if (typeof method !== 'function') throw new Error(`There is no method "${name}"`);
      return { value: await method(...args) };
    } catch (error) {
      return { failure: noticeOf(error) };
    }
  };
  expose(dispatch, endpoint);
  const theirs = wrap<Dispatch>(endpoint);

  async function call(name: string, args: unknown[]): Promise<unknown> {
    if (!isOpen) throw new ChannelClosed('The connection is closed');
    let reject: (error: Error) => void = () => {};
    const lost = new Promise<never>((_, fail) => {
      reject = fail;
    });
    pending.add(reject);
    try {
      const reply = await Promise.race([theirs(name, args), lost]);
      if ('failure' in reply) throw new Problem(reply.failure);
      return reply.value;
    } finally {
      pending.delete(reject);
    }
  }

  return {
    remote: new Proxy({} as Remote<Theirs>, {
      // Without `then`, the proxy is not mistaken for a promise.
      get: (_, name: string) =>
        name === 'then' ? undefined : (...args: unknown[]) => call(name, args),
    }),
    closed,
    isOpen: () => isOpen,
    close() {
      if (isOpen) port.disconnect();
      shut();
    },
  };
}

function endpointOf(port: Port, isOpen: () => boolean, onClosed: () => void): Endpoint {
  const listeners = new Set<EventListener>();
  port.onMessage.addListener((data) => {
    if (!isCallOrReply(data)) return;
    for (const listener of listeners) listener(new MessageEvent('message', { data }));
  });
  return {
    postMessage(message) {
      try {
        if (isOpen()) port.postMessage(message);
      } catch (error) {
        // Only its words tell this error from that of a message that cannot be sent.
        if (!/disconnected port/i.test(`${error}`)) throw error;
        onClosed();
      }
    },
    addEventListener: (_, listener) => listeners.add(listener as EventListener),
    removeEventListener: (_, listener) => listeners.delete(listener as EventListener),
  };
}

/** Comlink would also let the other side read and set properties along any path. */
function isCallOrReply(data: unknown): boolean {
  if (!isPlainObject(data)) return false;
  if (data.type === 'APPLY') return Array.isArray(data.path) && data.path.length === 0;
  return data.type === 'RAW' || (data.type === 'HANDLER' && data.name === 'throw');
}
