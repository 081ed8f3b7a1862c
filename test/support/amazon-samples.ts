import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SAMPLES } from './requirements.js';
import { sendHtml } from './web.ts';

const pathOf = (name) => join(SAMPLES, 'amazon-orders', name);
export const sample = (name) => readFileSync(pathOf(name), 'utf8');

export function samplesIn(folder) {
  const names = existsSync(pathOf(folder)) ? readdirSync(pathOf(folder)) : [];
  return names.map((name) => `${folder}/${name}`);
}

/** The lists by year and first index. */
export const SAMPLE_LISTS = {
  '2010 0': 'orders/order-history-2010-0.html',
  '2010 10': 'orders/order-history-2010-10.html',
  '2018 0': 'orders/order-history-2018-0.html',
  '2024 0': 'orders/order-history-2024-0.html',
};

/** Serves the saved pages on Amazon's routes. Other years are empty, and the rest is a 404. */
export function sampleAmazon({ method, url }, response) {
  const { pathname, searchParams: query } = new URL(url, 'https://www.amazon.com');
  let name;
  if (pathname === '/your-orders/orders') {
    const start = query.get('startIndex') ?? '0';
    const empty = start === '0' ? 'orders/order-history-2023-zero-orders.html' : undefined;
    name = SAMPLE_LISTS[`${query.get('timeFilter')?.slice(5) ?? 2024} ${start}`] ?? empty;
  } else if (pathname === '/gp/your-account/order-details') {
    name = `orders/order-details-${query.get('orderID')}.html`;
  } else if (pathname === '/cpe/yourpayments/transactions') {
    name = `transactions/transactions-${method === 'POST' ? 'refunded' : 'with-next-page'}.html`;
  }
  if (name && existsSync(pathOf(name))) sendHtml(response, sample(name));
  else sendHtml(response, sample('500.html'), 404);
}
