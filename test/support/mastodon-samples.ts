import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PICTURE, sendJson, sendWebApp, TOKEN } from './mastodon-mock.ts';
import { SAMPLES } from './requirements.js';

/** The answers in one of Mastodon.py's recordings. It reads no more of YAML than they use. */
function recorded(name) {
  const text = readFileSync(join(SAMPLES, 'mastodon-py', `test_${name}.yaml`), 'utf8');
  const unfold = (scalar) => scalar?.replace(/\n +/g, ' ').replaceAll("''", "'");
  return text
    .split('\n- request:')
    .slice(1)
    .map((exchange) => ({
      url: new URL(/^ {4}uri: (.*)/m.exec(exchange)[1]),
      body: unfold(/^ {6}string: '(.*?)'\n {4}headers:/ms.exec(exchange)?.[1]),
      link: unfold(/^ {6}link:\n {6}- (.*(?:\n {8}.*)*)/m.exec(exchange)?.[1]),
    }));
}

/**
 * Replays a real instance's answers. The recordings lack a web page, an account that follows
 * another and a post with a picture, so those are put together from recorded parts.
 */
export function recordedInstance(origin) {
  const paging = recorded('fetch_next_previous');
  const me = JSON.parse(paging[0].body);
  const medium = JSON.parse(recorded('media_post_file')[0].body);
  const bookmarks = recorded('bookmarks').find(({ url }) => url.pathname === '/api/v1/bookmarks');
  const followed = JSON.parse(recorded('account_following')[0].body);

  return ({ url }, response) => {
    const { pathname, searchParams } = new URL(url, origin);
    if (pathname === '/') return sendWebApp(response, { meta: { access_token: TOKEN, me: me.id } });
    if (medium.url.endsWith(pathname)) return response.end(PICTURE);
    if (pathname === `/api/v1/accounts/${me.id}/following`) return sendJson(response, [followed]);
    const answer = [...paging, bookmarks].find(
      ({ url }) =>
        url.pathname === pathname && url.searchParams.get('max_id') === searchParams.get('max_id'),
    );
    if (!answer) {
      // The recording stops short of the empty page that follows the last full one.
      return searchParams.has('max_id') ? sendJson(response, []) : response.writeHead(404).end();
    }
    const body = JSON.parse(answer.body);
    if (body[0]?.content.includes('number 9')) {
      body[0].media_attachments = [{ ...medium, url: `${origin}${new URL(medium.url).pathname}` }];
    }
    sendJson(response, body, answer.link ? { link: answer.link } : {});
  };
}
