import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** An app that is told of events. Set `answer` to give another status than 200. */
export async function startListener() {
  const listener = { posts: [], heard: [], answer: () => 200 };
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => undefined);
    if (body === undefined) return;
    const post = { path: request.url, headers: request.headers, body, event: JSON.parse(body) };
    listener.posts.push(post);
    const status = await listener.answer(post);
    if (status === 200) listener.heard.push(post.event);
    response.writeHead(status, { location: '/elsewhere' }).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(listener, { origin: `http://127.0.0.1:${server.address().port}` });
}
