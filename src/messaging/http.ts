import { MAX_FILE_MEGABYTES } from '../core/model/limits.ts';
import { problem } from '../core/model/notices.ts';
import {
  type HttpRequest,
  type HttpResponse,
  MAX_PAGE_MEGABYTES,
  type Redirect,
  type SessionRequest,
} from './worker-api.ts';

/** A request is given up after this long without a byte. */
const STALL_TIMEOUT = 30_000;

type Result = HttpResponse | Redirect | { kind: 'unreachable' };

/**
 * Only in `same-origin` mode may the browser follow redirects, since it then refuses one to another
 * origin before sending anything there.
 */
type SendOptions =
  | { mode: 'same-origin'; redirect?: 'follow'; signal?: never }
  | { mode: 'cors'; redirect?: never; signal: AbortSignal };

export function isResponse(result: Result): result is HttpResponse {
  return !('kind' in result);
}

/** In Firefox the bytes belong to the page, and a content script's `subarray` on them throws. */
function startOf({ buffer, byteOffset, length }: Uint8Array, most: number): Uint8Array {
  return new Uint8Array(buffer, byteOffset, Math.min(length, most));
}

/** One HTTP exchange with the session's cookies, within the limits of size and time. */
export async function sendRequest(
  { url, method = 'GET', headers, body }: HttpRequest,
  as: SessionRequest['as'],
  { mode, redirect, signal }: SendOptions,
): Promise<Result> {
  const megabytes = as === 'file' ? MAX_FILE_MEGABYTES : MAX_PAGE_MEGABYTES;
  const limit = megabytes * 2 ** 20;
  const stop = new AbortController();
  const init: RequestInit = {
    method,
    headers,
    body,
    mode,
    redirect: redirect ?? 'manual',
    credentials: 'include',
    cache: 'no-store',
    signal: signal ? AbortSignal.any([stop.signal, signal]) : stop.signal,
  };
  let stall = setTimeout(() => stop.abort(), STALL_TIMEOUT);
  let size = 0;
  let response: Response | undefined;
  try {
    response = await fetch(url, init);
    if (response.type === 'opaqueredirect') return { kind: 'redirect' };
    size = Number(response.headers.get('content-length')) > limit ? Number.POSITIVE_INFINITY : 0;
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    const reader = response.body?.getReader();
    while (reader && size <= limit) {
      const { done, value } = await reader.read();
      if (done) break;
      clearTimeout(stall);
      stall = setTimeout(() => stop.abort(), STALL_TIMEOUT);
      size += value.length;
      chunks.push(value);
    }
    if (size <= limit) {
      const received: [string, string][] = [];
      // Firefox does not let a content script iterate over a page's headers.
      response.headers.forEach((value, name) => void received.push([name, value]));
      return {
        status: response.status,
        url: response.url,
        headers: Object.fromEntries(received),
        start: new TextDecoder().decode(chunks[0] && startOf(chunks[0], 200)),
        bytes: new Blob(chunks, { type: response.headers.get('content-type') ?? '' }),
      };
    }
  } catch {
    return { kind: 'unreachable' };
  } finally {
    clearTimeout(stall);
    if (size > limit || !response) stop.abort();
  }
  throw problem('too_large', { megabytes });
}

/** Decodes as a browser would: by byte-order mark, header or `meta` tag, then by trying UTF-8. */
export async function decodeText(blob: Blob): Promise<string> {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const start = new TextDecoder('windows-1252').decode(startOf(bytes, 2048));
  const marked = /^(?:(ï»¿)|(ÿþ)|þÿ)/.exec(start);
  const declared = marked
    ? (marked[1] && 'utf-8') || (marked[2] && 'utf-16le') || 'utf-16be'
    : (/charset=["']?([\w-]+)/i.exec(blob.type) ??
        /<meta[^>]+charset=["']?([\w-]+)/i.exec(start))?.[1];
  try {
    return new TextDecoder(declared ?? 'utf-8', { fatal: !declared }).decode(bytes);
  } catch {
    return new TextDecoder(declared ? 'utf-8' : 'windows-1252').decode(bytes);
  }
}
