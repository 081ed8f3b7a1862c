// In the page's own world: hands on each response that the page gets by `fetch` or XHR.

import type { Interception } from '../src/messaging/worker-api.ts';

export type Exchange = Omit<Interception, 'identifier' | 'response'>;

/** `body` must be called at once, before the page has read the response. */
type Copy = (exchange: Exchange, body: () => Response) => Promise<void>;

export function copyResponses(copy: Copy): void {
  wrapFetch(copy);
  wrapXhr(copy);
}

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
    copy(exchange, () => response.clone()).catch(ignore);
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
    const body = (): Response =>
      new Response(this.responseType === 'json' ? JSON.stringify(this.response) : this.response);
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
