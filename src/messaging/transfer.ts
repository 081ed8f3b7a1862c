import { MAX_FILE_MEGABYTES } from '../core/model/limits.ts';
import { problem } from '../core/model/notices.ts';
import { MAX_PAGE_MEGABYTES, type SessionRequest, type Transfer } from './worker-api.ts';

/** A transfer is given up after this long without a byte. */
const STALL_LIMIT = 30_000;

type Failure = { kind: 'left-site' | 'unreachable' };

interface TransferOptions {
  mode: 'same-origin' | 'cors';
  redirect?: 'follow' | 'manual';
}

export function isFailure(result: Transfer | Failure): result is Failure {
  return 'kind' in result;
}

/** In Firefox the bytes belong to the page, and a content script's `subarray` on them throws. */
function startOf({ buffer, byteOffset, length }: Uint8Array, most: number): Uint8Array {
  return new Uint8Array(buffer, byteOffset, Math.min(length, most));
}

/**
 * One HTTP exchange with the session's cookies, within the limits of size and time.
 * In `same-origin` mode the browser refuses a redirect to another site before it follows it.
 * With `redirect: 'manual'` none is followed, and any gives `left-site`.
 */
export async function transfer(
  { url, as, method = 'GET', headers, body }: SessionRequest,
  { mode, redirect = 'follow' }: TransferOptions,
): Promise<Transfer | Failure> {
  const megabytes = as === 'file' ? MAX_FILE_MEGABYTES : MAX_PAGE_MEGABYTES;
  const limit = megabytes * 2 ** 20;
  const stop = new AbortController();
  const init: RequestInit = {
    method,
    headers,
    body,
    mode,
    redirect,
    credentials: 'include',
    cache: 'no-store',
    signal: stop.signal,
  };
  let stall = setTimeout(() => stop.abort(), STALL_LIMIT);
  let size = 0;
  let response: Response | undefined;
  try {
    response = await fetch(url, init);
    if (response.type === 'opaqueredirect') return { kind: 'left-site' };
    size = Number(response.headers.get('content-length')) > limit ? Number.POSITIVE_INFINITY : 0;
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    const reader = response.body?.getReader();
    while (reader && size <= limit) {
      const { done, value } = await reader.read();
      if (done) break;
      clearTimeout(stall);
      stall = setTimeout(() => stop.abort(), STALL_LIMIT);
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
    // A refused redirect and a dead network throw alike. Asking without following tells which.
    const mayHaveLeft =
      !response && method === 'GET' && mode === 'same-origin' && redirect === 'follow';
    const probe =
      mayHaveLeft && (await fetch(url, { ...init, redirect: 'manual' }).catch(() => {}));
    return { kind: probe && probe.type === 'opaqueredirect' ? 'left-site' : 'unreachable' };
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
