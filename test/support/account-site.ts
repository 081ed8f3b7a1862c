import { sendHtml, sendPdf } from './web.ts';

let count = 0;

/**
 * A site of several pages. `pages` draws each path's content from the address and the cookies, or
 * answers by itself and gives nothing. `menu` stands in every page's header.
 */
export function accountSite(web, garner, { host = `account${++count}.test`, menu = '', pages }) {
  const site = { host, menu, pages };
  const origin = web.serve(host, (request, response) => {
    const url = new URL(request.url, `https://${host}`);
    if (url.pathname.endsWith('.pdf')) return sendPdf(response, url.pathname.slice(1, -4));
    const draw = site.pages[url.pathname];
    if (!draw) return response.writeHead(404).end();
    const cookies = new URLSearchParams(request.headers.cookie?.replaceAll('; ', '&'));
    const content = draw({ query: url.searchParams, cookies, response });
    if (typeof content !== 'string') return;
    sendHtml(
      response,
      `<!doctype html><html lang="en-IE"><title>Acme</title><style>body { font: 16px system-ui }</style>
      <header>ann@example.test <nav>${site.menu}</nav><a href="/logout">Sign out</a></header><main>${content}</main>`,
    );
  });

  async function finish(id) {
    const synced = await garner.finish(id);
    site.source = synced.run.source ?? site.source;
    return { ...synced, ...synced.run };
  }

  return Object.assign(site, {
    origin,
    asked: (pattern) => web.asked(host, pattern),
    inspect: (path) => garner.visit(origin + path, ({ tabId }) => garner.service.inspect(tabId)),
    /** What a click on the icon starts, with any question answered yes. */
    click: async (path = '') =>
      finish(await garner.visit(origin + path, ({ tabId }) => garner.service.accept(tabId))),
    sync: async () => finish(await garner.service.syncAccount(site.source)),
  });
}
