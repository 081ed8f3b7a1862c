// Runs in the page's own world before its scripts, and copies the responses that a manifest names.

import type { InterceptRule } from '../src/messaging/worker-api.ts';
import { copyResponses, type Exchange } from './copy-responses.ts';
import { LISTEN_EVENT, RESPONSE_EVENT, RULES_KEY } from './interceptor-events.ts';

function install(rules: InterceptRule[]): void {
  // Responses wait here until the worker, which starts later, is listening.
  let backlog: string[] | undefined = [];
  const send = (detail: string): void => {
    if (backlog) backlog.push(detail);
    else dispatchEvent(new CustomEvent(RESPONSE_EVENT, { detail }));
  };
  addEventListener(LISTEN_EVENT, (event) => {
    event.preventDefault();
    const waiting = backlog ?? [];
    backlog = undefined;
    for (const detail of waiting) send(detail);
  });

  async function copy(exchange: Exchange, body: () => Response): Promise<void> {
    const rule = rules.find(
      ({ url, method = exchange.method }) =>
        exchange.url.includes(url) && method.toUpperCase() === exchange.method,
    );
    if (!rule) return;
    const text = await body().text();
    const response: unknown = rule.serialization === 'json' ? JSON.parse(text) : text;
    send(JSON.stringify({ ...exchange, identifier: rule.identifier, response }));
  }

  copyResponses(copy);
}

const marker = sessionStorage.getItem(RULES_KEY);
if (marker) install(JSON.parse(marker) as InterceptRule[]);
