// The site of `test/fixtures/konnectors/bookshop`. Its policy allows no inline script and no `eval`.

import { text } from 'node:stream/consumers';
import { redirect, sendHtml, sendPdf } from './web.ts';

export const SHOP = 'www.books.test';
export const POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'";
export const TOKEN = 'bearer-of-invoices';
export const ANN = { login: 'ann@books.test', password: 'seven red foxes' };
export const BOB = { login: 'bob@books.test', password: 'two grey owls' };

/** Each asks at once, from the page's head, so that a worker which comes late misses it. */
const SCRIPTS = {
  '/orders.js': "fetch('/api/orders')",
  '/profile.js': "const x = new XMLHttpRequest(); x.open('GET', '/api/profile'); x.send()",
};
const SHELVES = [['Emma', 'Persuasion'], ['Middlemarch']];

/** Runs in the page, and waits as a person would for its tab to be shown. */
function typeAndSubmit({ login, password }) {
  const timer = setInterval(() => {
    if (!document.querySelector('garner-overlay')) return;
    clearInterval(timer);
    const [form] = document.forms;
    [form.login.value, form.password.value] = [login, password];
    form.requestSubmit();
  }, 50);
}

/** People sign in on `signInHost`, which hands them back to the shop. */
export function serveBookshop(web, signInHost = 'login.books.test') {
  const sessions = new Map();
  const shop = {
    orders: [
      { number: 'B-101', day: '2026-01-31', total: 12.5 },
      { number: 'B-102', day: '2026-03-01', total: 30 },
      { number: 'B-103', day: '2026-03-01', total: 30 },
    ],
    signIns: [],
    /** Whom the form is filled in for, where a test cannot reach the browser. */
    signsInByItself: undefined,
    endSessions: () => sessions.clear(),
    /** An address that signs a browser in. */
    linkFor(login) {
      const session = crypto.randomUUID();
      sessions.set(session, login);
      return `https://${SHOP}/enter?${session}`;
    },
  };
  const page = (response, body, script) =>
    sendHtml(
      response,
      `<!doctype html><html lang="en"><title>Bookshop</title>${script ? `<script src="${script}"></script>` : ''}<body>${body}`,
      200,
      { 'content-security-policy': POLICY },
    );
  const send = (response, type, body) =>
    response.writeHead(200, { 'content-type': type }).end(body);
  const json = (response, value) => send(response, 'application/json', JSON.stringify(value));

  web.serve(signInHost, async (request, response) => {
    const typist = shop.signsInByItself;
    if (request.url === '/typist.js')
      return send(response, 'text/javascript', `(${typeAndSubmit})(${JSON.stringify(typist)})`);
    const { login, password } = Object.fromEntries(new URLSearchParams(await text(request)));
    if ([ANN, BOB].some((it) => it.login === login && it.password === password)) {
      shop.signIns.push(login);
      return redirect(response, shop.linkFor(login));
    }
    page(
      response,
      `${login ? '<p class="refused">Wrong password</p>' : ''}<form method="post">
      <input id="login" name="login"><input id="password" name="password" type="password"><button>Sign in</button></form>`,
      typist && '/typist.js',
    );
  });

  web.serve(SHOP, ({ url, headers }, response) => {
    const [path, query] = url.split('?');
    if (path === '/enter')
      return response
        .writeHead(302, { location: '/account', 'set-cookie': `session=${query}; HttpOnly` })
        .end();
    const session = headers.cookie?.split('=')[1];
    if (path === '/sign-out') sessions.delete(session);
    const customer = sessions.get(session);
    if (!customer) return redirect(response, `https://${signInHost}/`);

    const [, kind, name] = path.split('/');
    if (SCRIPTS[path]) return send(response, 'text/javascript', SCRIPTS[path]);
    if (path === '/account.js')
      return send(response, 'text/javascript', `shop = ${JSON.stringify({ customer })}`);
    if (path === '/api/orders') return json(response, { token: TOKEN, orders: shop.orders });
    if (path === '/api/profile')
      return json(response, {
        first: ' Ann ',
        last: 'Reader',
        email: customer,
        phone: '+33 1 99 00 12 34',
        address: '1 Paper Row<br>\n75001 Paris',
      });
    if (kind === 'invoices')
      return headers.authorization === `Bearer ${TOKEN}`
        ? sendPdf(response, name)
        : response.writeHead(401).end();
    if (kind === 'covers') return send(response, 'text/plain', `The cover of ${name}`);
    if (kind === 'shelf') {
      const covers = SHELVES[name - 1].map(
        (title) =>
          `<a class="cover" data-isbn="isbn-${title}" href="/covers/${title}">${title}</a>`,
      );
      const next = SHELVES[name] ? '<a rel="next">Next</a>' : '';
      return page(response, `<main data-page="${name}">${covers.join('')}${next}</main>`);
    }
    page(response, '<a id="sign-out" href="/sign-out">Sign out</a>', `/${kind || 'account'}.js`);
  });
  return shop;
}

export async function signInByHand(page, { login, password }) {
  await page.fill('#login', login);
  await page.fill('#password', password);
  await page.click('button');
}
