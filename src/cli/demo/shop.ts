import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Customer } from './customers.ts';
import { invoicePdf } from './invoice-pdf.ts';
import * as pages from './pages.ts';

const MAX_FORM_BYTES = 4096;

/** As strict as a bank's, to show that Garner needs no loosening of it. */
const CSP =
  "default-src 'none'; style-src 'self'; form-action 'self'; base-uri 'none'; require-trusted-types-for 'script'";

type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** A small shop with a sign-in, paged invoices, PDFs and a profile. */
export function createShop(customers: [Customer, ...Customer[]]): Handler {
  const sessions = new Map<string, Customer>();

  return async (request, response) => {
    const send = (
      body: string | Uint8Array,
      type = 'text/html; charset=utf-8',
      status = 200,
    ): void => {
      response
        .writeHead(status, { 'content-type': type, 'content-security-policy': CSP })
        .end(body);
    };
    const redirect = (location: string): void => void response.writeHead(303, { location }).end();

    const { pathname, searchParams } = new URL(request.url ?? '/', 'http://shop.invalid');
    const session = /\bdemo_session=([\w-]+)/.exec(request.headers.cookie ?? '')?.[1] ?? '';
    const customer = sessions.get(session);

    if (pathname === '/style.css') return send(pages.STYLESHEET, 'text/css');
    if (pathname === '/sign-in') {
      if (request.method !== 'POST') return send(pages.signInPage(customers[0], false));
      if (!(Number(request.headers['content-length']) <= MAX_FORM_BYTES))
        return send('', 'text/plain', 413);
      const form = new URLSearchParams(await text(request));
      const known = customers.find(
        ({ email, password }) => email === form.get('email') && password === form.get('password'),
      );
      if (!known) return send(pages.signInPage(customers[0], true));
      const id = randomUUID();
      sessions.set(id, known);
      response.setHeader('set-cookie', `demo_session=${id}; Path=/; HttpOnly; SameSite=Lax`);
      return redirect('/invoices');
    }
    if (pathname === '/sign-out' && request.method === 'POST') {
      sessions.delete(session);
      return redirect('/sign-in');
    }
    if (!customer) return redirect('/sign-in');
    if (pathname === '/') return redirect('/invoices');
    if (pathname === '/profile') return send(pages.profilePage(customer));
    if (pathname === '/invoices') {
      return send(pages.invoicesPage(customer, Math.max(1, Number(searchParams.get('page')) || 1)));
    }
    const [, number, pdf] = /^\/invoices\/([\w-]+)(\.pdf)?$/.exec(pathname) ?? [];
    const invoice = customer.invoices.find((candidate) => candidate.number === number);
    if (!invoice) return send(pages.notFoundPage(), undefined, 404);
    if (pdf) return send(await invoicePdf(customer, invoice), 'application/pdf');
    return send(pages.invoicePage(invoice));
  };
}

/** Serves a shop on loopback, on a port that is free. */
export async function serveShop(customer: Customer): Promise<{ url: string; close(): void }> {
  const shop = createShop([customer]);
  const server = createServer((request, response) => {
    shop(request, response).catch(() => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
