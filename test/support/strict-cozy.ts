// A locker's Cozy API, made as strict as cozy-stack is wherever the two differ for a client that
// pushes. docs/cozy-push.md names the source of each difference.

const json = (status, body, headers) => Response.json(body, { status, headers });
const apiError = (status, title, detail, more) => ({
  status: `${status}`,
  title,
  detail,
  source: {},
  ...more,
});
const apiFailure = (...args) => json(args[0], { errors: [apiError(...args)] });
const couchFailure = (status, error, reason) =>
  json(status, { ok: false, status: `${status}`, error, reason });

/**
 * Gives a `fetch` that stands before `onward`. Set `state` to `unpaid`, `blocked`, `moved` or
 * `renamed`, `room` to the bytes that are left for files, and `largest` to the most that one may have.
 */
export function strictCozy(onward) {
  const indexes = new Map();
  const tokens = { seen: new Set(), expired: new Set() };
  const cozy = {
    state: 'open',
    room: Number.POSITIVE_INFINITY,
    largest: Number.POSITIVE_INFINITY,
    expireTokens: () => tokens.seen.forEach((token) => void tokens.expired.add(token)),
    fetch: handle,
  };

  function badToken(request, url, message) {
    const headers = { 'www-authenticate': 'Bearer error="invalid_token"' };
    if (url.pathname.startsWith('/data/'))
      return json(400, { error: `code=400, message=${message}` }, headers);
    return request.headers.get('accept')?.includes('application/json')
      ? json(400, { error: message }, headers)
      : new Response(message, { status: 400, headers });
  }

  function closed(url) {
    const blocked = (status) => json(status, [apiError(status, 'Blocked', 'The Cozy is blocked')]);
    if (cozy.state === 'unpaid') return blocked(402);
    if (cozy.state === 'blocked') return blocked(503);
    if (cozy.state === 'renamed') return Response.redirect(`https://new.test${url.pathname}`, 308);
    if (cozy.state !== 'moved' || url.pathname.startsWith('/auth/')) return undefined;
    return url.pathname.startsWith('/data/')
      ? json(410, { error: 'Cozy has been moved(410): It has a new address' })
      : apiFailure(410, 'Cozy has been moved', 'It has a new address', {
          code: 'moved',
          links: { related: 'https://new.test' },
        });
  }

  async function handle(address, init = {}) {
    const [url, request] = [new URL(address), new Request(address, init)];
    const route = `${request.method} ${url.pathname}`;
    const token = request.headers.get('authorization');
    if (route === 'GET /status') return onward(address, init);
    const refusal = closed(url);
    if (refusal) return refusal;
    if (tokens.expired.has(token)) return badToken(request, url, 'Expired token');
    if (token && !route.includes('/auth/')) tokens.seen.add(token);

    if (
      route === 'POST /auth/register' &&
      (await request.json()).redirect_uris.some((uri) => new URL(uri).host === url.host)
    )
      return json(400, { error: 'invalid_redirect_uri' });
    if (route === 'GET /auth/authorize' && url.searchParams.get('scope') === '*')
      return new Response('Flagship only', { status: 400 });

    const doctype = url.pathname.startsWith('/files')
      ? 'io.cozy.files'
      : url.pathname.split('/')[2];
    if (route.endsWith('/_find')) {
      const { selector, use_index } = await request.json();
      if (!indexes.get(`${doctype} ${use_index}`)?.every((field) => field in selector))
        return route.includes('/files/')
          ? apiFailure(400, 'no_index', 'no matching index found')
          : couchFailure(400, 'no_index', 'no matching index found');
    }
    if (route.startsWith('PUT /data/')) {
      const special = Object.keys(await request.json()).find((name) =>
        /^_(?!(?:id|rev|type|deleted)$)/.test(name),
      );
      if (special)
        return couchFailure(400, 'doc_validation', `Bad special document member: ${special}`);
    }

    const isOverwrite = route.startsWith('PUT /files/');
    const size =
      isOverwrite || url.searchParams.get('Type') === 'file'
        ? (await request.arrayBuffer()).byteLength
        : 0;
    const tooBig = (limit) =>
      apiFailure(413, 'Request Entity Too Large', `The file exceeds the ${limit}`);
    if (size > cozy.largest) return tooBig('filesystem maximum file size');
    if (size > cozy.room) return tooBig('disk quota');
    // An overwrite has only the tags that it names. To the locker, a lone comma means none.
    if (isOverwrite && !url.searchParams.get('Tags')) url.searchParams.set('Tags', ',');

    const reply = await onward(url.href, init);
    if (reply.status === 401 && token && !route.includes('/auth/'))
      return badToken(request, url, 'Invalid JWT token');
    if (reply.ok) cozy.room -= size;
    if (reply.ok && route.endsWith('/_index'))
      indexes.set(
        `${doctype} ${(await reply.clone().json()).id}`,
        (await request.json()).index.fields,
      );
    return reply;
  }

  return cozy;
}
