import { redirect, sendHtml } from './web.ts';

export const TOKEN = 'web-app-access-token';
const PAGE_SIZE = 3;

export const PICTURE = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

export function sendJson(response, body, headers = {}, status = 200) {
  response.writeHead(status, { 'content-type': 'application/json', ...headers });
  response.end(JSON.stringify(body));
}

export function sendWebApp(response, state, head = '') {
  const json = JSON.stringify(state).replaceAll('<', '\\u003c');
  sendHtml(
    response,
    `<!DOCTYPE html>${head}<script id="initial-state" type="application/json">${json}</script>`,
  );
}

export function account(id, acct, fields = {}) {
  const [username] = acct.split('@');
  return { id: `${id}`, acct, username, display_name: '', followers_count: 0, ...fields };
}

const ME = account(1, 'tester', { display_name: 'Test Account' });

export function status(id, fields = {}) {
  return {
    id: `${id}`,
    created_at: new Date(Date.UTC(2025, 0, id)).toISOString(),
    uri: `https://social.test/statuses/${id}`,
    url: `https://social.test/@tester/${id}`,
    visibility: 'public',
    content: `<p>Post ${id}</p>`,
    account: ME,
    favourites_count: 0,
    ...fields,
  };
}

export function picture(id, fields = {}) {
  return { id: `${id}`, type: 'image', url: `https://media.test/${id}.png`, ...fields };
}

/** An instance at social.test, with its media at media.test. */
export function mockInstance(web, lists) {
  const instance = {
    ...lists,
    signedIn: true,
    /** The hosts that were sent the token. */
    trusted: new Set(),
    /** Answers a request to the API in the instance's place, if it gives true. */
    intercept: undefined,
    headers: () => ({}),
  };
  const serve = (host, handler) =>
    web.serve(host, (request, response) => {
      if (JSON.stringify([request.url, request.headers]).includes(TOKEN))
        instance.trusted.add(host);
      handler(request, response);
    });

  serve('media.test', ({ url }, response) =>
    url.includes('missing') ? response.writeHead(404).end() : response.end(PICTURE),
  );
  instance.url = serve('social.test', ({ url, headers }, response) => {
    const { pathname, searchParams } = new URL(url, 'https://social.test');
    if (!pathname.startsWith('/api/')) {
      const meta = instance.signedIn ? { access_token: TOKEN, me: ME.id } : { access_token: null };
      return sendWebApp(
        response,
        { meta: { ...meta, domain: 'handle.test' }, accounts: { [ME.id]: ME } },
        '<link rel="dns-prefetch" href="https://media.test">',
      );
    }
    if (headers.authorization !== `Bearer ${TOKEN}`) return sendJson(response, {}, {}, 401);
    if (instance.intercept?.(url, response)) return;
    const [, name] = /^\/api\/v1\/(?:accounts\/1\/)?(\w+)$/.exec(pathname);
    if (instance[name] === 'moved') return redirect(response, 'https://media.test/missing');

    const start = Number(searchParams.get('max_id'));
    const items = instance[name].slice(start, start + PAGE_SIZE);
    // As in Mastodon, any full page links to a next one. The host is one that must not be asked.
    const next = `<https://media.test${pathname}?max_id=${start + PAGE_SIZE}>; rel="next", `;
    const link = `${items.length === PAGE_SIZE ? next : ''}<${instance.url}?min_id=1>; rel="prev"`;
    sendJson(response, items, { link, ...instance.headers(url) });
  });
  return instance;
}
