import type { HttpRequest, Redirect } from '../../../messaging/worker-api.ts';

/** The same limit as a browser's. */
const MAX_HOPS = 20;
const KEEPS_METHOD = [307, 308];

/** A redirect was not followed. `to` is absent if its target is unknown or the chain too long. */
export interface NotFollowed {
  kind: 'left-site';
  to?: string;
}

/**
 * Follows redirects one hop at a time, and asks `mayFollow` about each target before anything is
 * sent to it. `send` makes one request, and must not follow a redirect itself.
 */
export async function followRedirects<Result extends { kind: string }>(
  first: HttpRequest,
  send: (hop: HttpRequest) => Promise<Result | Redirect>,
  mayFollow: (url: string) => boolean | Promise<boolean>,
): Promise<Exclude<Result, Redirect> | NotFollowed> {
  let hop = first;
  for (let count = 1; ; count++) {
    const result = await send(hop);
    if (!isRedirect(result)) return result as Exclude<Result, Redirect>;
    const { target } = result;
    if (!target || count === MAX_HOPS) return { kind: 'left-site' };
    if (!(await mayFollow(target.url))) return { kind: 'left-site', to: target.url };
    hop = nextHop(hop, target.url, target.status);
  }
}

function isRedirect(result: { kind: string }): result is Redirect {
  return result.kind === 'redirect';
}

/** Another origin never gets `Authorization`, and gets no header at all unless the request is repeated. */
function nextHop(hop: HttpRequest, url: string, status: number): HttpRequest {
  const isSameOrigin = new URL(url).origin === new URL(hop.url).origin;
  const headersWithout = (names: RegExp): HttpRequest['headers'] =>
    Object.fromEntries(Object.entries(hop.headers ?? {}).filter(([name]) => !names.test(name)));
  if (KEEPS_METHOD.includes(status))
    return {
      ...hop,
      url,
      headers: isSameOrigin ? hop.headers : headersWithout(/^authorization$/i),
    };
  if (!isSameOrigin) return { url };
  return { url, headers: hop.method === 'POST' ? headersWithout(/^content-/i) : hop.headers };
}
