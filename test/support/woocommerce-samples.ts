import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SAMPLES } from './requirements.js';
import { sendHtml } from './web.ts';

const pathOf = (name) => join(SAMPLES, 'woocommerce', name);
export const sample = (name) => readFileSync(pathOf(name));

/**
 * Serves the saved pages as their shop did. Only three orders have a saved detail page; the
 * others answer 500, or with `standIns` get order 23's page under their own number.
 */
export function sampleShop() {
  let downloads = 0;
  const shop = {
    signedIn: true,
    standIns: false,
    handle({ url }, response) {
      if (url.includes('generate_wpo_wcpdf') && shop.signedIn) {
        const pdf = sample(`invoice-order-54-${downloads++ % 2 ? 'second' : 'first'}.pdf`);
        return response.writeHead(200, { 'content-type': 'application/pdf' }).end(pdf);
      }
      if (!/^\/my-account\/|wcpdf/.test(url)) return response.writeHead(404).end();
      if (!shop.signedIn) return sendHtml(response, sample('orders-logged-out.html'));

      const [, section, part] = /^\/my-account\/([\w-]*)\/?(\w*)/.exec(url);
      const name = `${[section || 'orders', part || (/^(orders)?$/.test(section) ? 1 : '')].filter(Boolean).join('-')}.html`;
      if (existsSync(pathOf(name))) return sendHtml(response, sample(name));
      if (section !== 'view-order') return response.writeHead(404).end();
      if (!shop.standIns) return sendHtml(response, 'There has been a critical error.', 500);
      return sendHtml(
        response,
        `${sample('view-order-23.html')}`.replace('"order-number">23', `"order-number">${part}`),
      );
    },
  };
  return shop;
}
