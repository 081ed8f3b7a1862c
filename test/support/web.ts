import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { request as forward } from 'node:http';
import { createServer } from 'node:https';
import { pipeline } from 'node:stream';
import { generate } from 'selfsigned';

const identity = await generate([{ name: 'commonName', value: 'test' }], { algorithm: 'sha256' });
const publicKey = new X509Certificate(identity.cert).publicKey.export({
  type: 'spki',
  format: 'der',
});

/**
 * All the web that a test's browser sees: every host name leads to this one server on loopback.
 * `hits` lists the requests for `.test` hosts.
 */
export async function startWeb() {
  const sites = new Map();
  const hits = [];
  const open = new Map();
  const mostAtOnce = new Map();

  const server = createServer(
    { key: identity.private, cert: identity.cert },
    async (request, response) => {
      const { host } = request.headers;
      if (host?.endsWith('.test') && request.url !== '/favicon.ico') {
        hits.push({ host, method: request.method, url: request.url, time: performance.now() });
        // Not by the `close` event, which can come after the browser has asked for the next.
        const unanswered = (open.get(host) ?? []).filter((it) => !it.writableEnded && !it.closed);
        open.set(host, [...unanswered, response]);
        mostAtOnce.set(host, Math.max(mostAtOnce.get(host) ?? 0, unanswered.length + 1));
      }
      const site = sites.get(host);
      if (site) await site(request, response);
      else response.writeHead(404).end();
    },
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    port: server.address().port,
    hits,
    mostAtOnce,
    flags: [
      `--host-resolver-rules=MAP * 127.0.0.1:${server.address().port}`,
      `--ignore-certificate-errors-spki-list=${createHash('sha256').update(publicKey).digest('base64')}`,
      '--no-proxy-server',
      '--disable-gpu',
    ],
    serve(host, handler) {
      sites.set(host, handler);
      return `https://${host}/`;
    },
    /** The addresses asked of a host that match, in order. */
    asked: (host, pattern = /./) =>
      hits.filter((hit) => hit.host === host && pattern.test(hit.url)).map(({ url }) => url),
    forget: () => hits.splice(0),
    close: () => server.close().closeAllConnections(),
  };
}

/** Passes a request on to a server on loopback, as a proxy does. */
export function forwardTo(port, request, response) {
  const { method, url: path, headers } = request;
  const onward = forward(
    { host: '127.0.0.1', port, method, path, headers, agent: false },
    (reply) => pipeline(reply, response.writeHead(reply.statusCode, reply.headers), () => {}),
  );
  pipeline(request, onward, () => {});
  onward.on('error', () => response.destroy());
}

export function sendHtml(response, body, status = 200, headers = {}) {
  response.writeHead(status, { 'content-type': 'text/html; charset=utf-8', ...headers }).end(body);
}

export function redirect(response, location) {
  response.writeHead(302, { location }).end();
}

/** The smallest thing that counts as a PDF, with a label to tell it from others. */
export function fakePdf(label) {
  return Buffer.from(`%PDF-1.4\n% ${label}\n%%EOF\n`);
}

export function sendPdf(response, label) {
  response.writeHead(200, { 'content-type': 'application/pdf' }).end(fakePdf(label));
}
