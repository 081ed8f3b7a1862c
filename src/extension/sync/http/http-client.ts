import * as z from 'zod';
import { type Notice, notice, Problem } from '../../../core/model/notices.ts';
import type { ErrorCode } from '../../../core/protocol/sync-protocol.ts';

const TIME_LIMIT = 60_000;
/** A transfer that is slower than this many bytes a millisecond counts as stalled. */
const SLOWEST = 16;

const errorBodySchema = z
  .object({ error: z.string(), code: z.string(), files: z.array(z.string()), address: z.string() })
  .partial()
  .catch({});

/** A reply from a server, or from the proxy before it, that is not a success. */
export class HttpError extends Problem {
  readonly status: number;
  readonly code: ErrorCode | undefined;
  readonly files: string[];
  /** Milliseconds. */
  readonly retryAfter: number;
  /** The reply's JSON. */
  readonly body: unknown;
  /** A new access token may help. */
  readonly isTokenError: boolean;

  constructor({ status, headers }: Response, site: string, body: unknown) {
    const { code, files = [], ...details } = errorBodySchema.parse(body);
    super(explain(status, site, code as ErrorCode, details));
    this.status = status;
    this.code = code as ErrorCode | undefined;
    this.files = files;
    this.body = body;
    // A Cozy says 400 to a token that has expired.
    const challenge = headers.get('www-authenticate') ?? '';
    this.isTokenError = status === 401 || (status === 400 && challenge.includes('invalid_token'));
    const after = headers.get('retry-after') ?? '';
    this.retryAfter = Number(after) * 1000 || Date.parse(after) - Date.now() || 0;
  }
}

export function hasErrorCode(error: unknown, code: ErrorCode): error is HttpError {
  return error instanceof HttpError && error.code === code;
}

function explain(
  status: number,
  site: string,
  code: ErrorCode | undefined,
  { error, address = '' }: { error?: string; address?: string },
): Notice {
  if (code === 'quota_full') return notice('locker_full', {});
  if (code === 'other_format') return notice('locker_incompatible', {});
  if (code === 'no_instance') return notice('locker_gone', { site });
  if (code === 'moved') return notice('locker_moved', { address });
  if (status === 402) return notice('locker_blocked', {});
  if (status === 413) return notice('locker_too_large', {});
  if (status === 408 || status === 429 || status >= 500) return notice('locker_busy', { status });
  return error ? notice('locker_refused', { reason: error }) : notice('not_a_locker', { site });
}

export interface HttpRequest {
  method?: string;
  path: string;
  token?: string;
  /** In lower case. */
  headers?: Record<string, string>;
  /** Text is JSON, encoded or not. */
  body?: string | Uint8Array<ArrayBuffer> | URLSearchParams | Blob;
  /** How many bytes are expected either way, which lengthens the time limit. */
  size?: number;
}

/** Sends a request and reads its reply, within one time limit. */
export type SendRequest = <Result>(
  request: HttpRequest,
  read: (response: Response) => Promise<Result>,
) => Promise<Result>;

export interface HttpOptions {
  origin: string;
  signal?: AbortSignal;
  fetch(url: string, init: RequestInit): Promise<Response>;
  timeLimit?: number;
}

export function httpClient({
  origin,
  signal,
  timeLimit = TIME_LIMIT,
  fetch: send,
}: HttpOptions): SendRequest {
  const site = new URL(origin).host;
  return async ({ method, path, token, headers, body, size = 0 }, read) => {
    // Anything else, put after the origin, could name another host.
    if (!path.startsWith('/')) throw new Error(`Not a path: ${path}`);
    const limit = new AbortController();
    const stop = (): void => limit.abort();
    const timer = setTimeout(stop, timeLimit + size / SLOWEST);
    signal?.addEventListener('abort', stop);
    try {
      signal?.throwIfAborted();
      const type = body instanceof Blob ? 'application/octet-stream' : 'application/json';
      const response = await send(origin + path, {
        method,
        body,
        headers: {
          ...(token && { authorization: `Bearer ${token}` }),
          ...(body && !(body instanceof URLSearchParams) && { 'content-type': type }),
          ...headers,
        },
        // A token and a person's papers go to the address that they approved, and to no other.
        redirect: 'manual',
        credentials: 'omit',
        cache: 'no-store',
        signal: limit.signal,
      });
      if (response.ok) return await read(response);
      throw new HttpError(response, site, await response.json().catch(() => ({})));
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof Problem) throw error;
      const isOddReply = error instanceof SyntaxError || error instanceof z.ZodError;
      throw new Problem(notice(isOddReply ? 'not_a_locker' : 'locker_unreachable', { site }));
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
    }
  };
}

export function asJson<Value>(schema: z.ZodType<Value>): (response: Response) => Promise<Value> {
  return async (response) => schema.parse(await response.json());
}

export async function ignoreBody(response: Response): Promise<void> {
  await response.arrayBuffer();
}
