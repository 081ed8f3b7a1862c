// Runs in the page's own world before its scripts, and copies the responses that a manifest names.

import type { Interception, InterceptRule } from '../src/messaging/worker-api.ts';
import { LISTEN_EVENT, RESPONSE_EVENT, RULES_KEY } from './interceptor-events.ts';

type Exchange = Omit<Interception, 'identifier' | 'response'>;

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

  async function copy(exchange: Exchange, body: () => Promise<string>): Promise<void> {
    const rule = rules.find(
      ({ url, method = exchange.method }) =>
        exchange.url.includes(url) && method.toUpperCase() === exchange.method,
    );
    if (!rule) return;
    const text = await body();
    const response: unknown = rule.serialization === 'json' ? JSON.parse(text) : text;
    send(JSON.stringify({ ...exchange, identifier: rule.identifier, response }));
  }

  wrapFetch(copy);
  wrapXhr(copy);
}

type Copy = (exchange: Exchange, body: () => Promise<string>) => Promise<void>;

/** A failure to copy must never become the page's error. */
function ignore(): void {}

function wrapFetch(copy: Copy): void {
  const original = fetch;
  globalThis.fetch = async (input, init) => {
    const response = await original(input, init);
    const request = input instanceof Request ? input : undefined;
    const exchange = {
      method: (init?.method ?? request?.method ?? 'GET').toUpperCase(),
      url: request?.url ?? new URL(`${input}`, document.baseURI).href,
      status: response.status,
      requestHeaders: Object.fromEntries(new Headers(init?.headers ?? request?.headers)),
      responseHeaders: Object.fromEntries(response.headers),
    };
    copy(exchange, () => response.clone().text()).catch(ignore);
    return response;
  };
}

function wrapXhr(copy: Copy): void {
  const { prototype } = XMLHttpRequest;
  const { open, setRequestHeader } = prototype;
  const requests = new WeakMap<XMLHttpRequest, Omit<Exchange, 'status' | 'responseHeaders'>>();

  function onLoad(this: XMLHttpRequest): void {
    const request = requests.get(this);
    if (!request) return;
    const headers = [...this.getAllResponseHeaders().matchAll(/^(.+?): (.*)$/gm)];
    const responseHeaders = Object.fromEntries(headers.map(([, name, value]) => [name, value]));
    const body = async (): Promise<string> =>
      this.responseType === 'json'
        ? JSON.stringify(this.response)
        : new Response(this.response).text();
    copy({ ...request, status: this.status, responseHeaders }, body).catch(ignore);
  }

  prototype.open = function (this: XMLHttpRequest, method: string, url: string | URL, ...rest) {
    Reflect.apply(open, this, [method, url, ...rest]);
    const address = new URL(url, document.baseURI).href;
    requests.set(this, { method: method.toUpperCase(), url: address, requestHeaders: {} });
    this.addEventListener('load', onLoad);
  } as (method: string, url: string | URL, ...rest: unknown[]) => void;
  prototype.setRequestHeader = function (this: XMLHttpRequest, name, value) {
    setRequestHeader.call(this, name, value);
    const request = requests.get(this);
    if (request) request.requestHeaders[name.toLowerCase()] = value;
  };
}

const marker = sessionStorage.getItem(RULES_KEY);
if (marker) install(JSON.parse(marker) as InterceptRule[]);
