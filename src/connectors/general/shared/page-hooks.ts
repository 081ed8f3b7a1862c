// Reports what a press on a control sets off. `hookPage` runs among the page's own scripts.

/** Where a download or a navigation was about to go. */
export type CaughtDownload = { blob: Blob } | { url: string; body?: string };

/** How a request ended, and at which address. One that got no answer has the status 0. */
export interface RequestOutcome {
  status: number;
  url: string;
  isAborted?: boolean;
}

export type HookMessage =
  { caught: CaughtDownload } | { request: number; outcome?: RequestOutcome } | { isLeaving: true };

/** `signal` goes from the page's world to the worker's, and the others the other way. */
export const EVENTS = { signal: 'garner:signal', catch: 'garner:catch', press: 'garner:press' };

/**
 * Reports the page's requests. While it is catching, a download, a new window or a navigation is
 * reported in place of being carried out. It is copied into the page, so it can import nothing.
 */
export function hookPage(events: typeof EVENTS): void {
  const top = window;
  const state = (Reflect.get(top, Symbol.for(events.catch)) ?? {
    isCatching: false,
    requests: 0,
    seen: new WeakSet(),
  }) as {
    isCatching: boolean;
    requests: number;
    seen: WeakSet<object>;
  };
  Reflect.set(top, Symbol.for(events.catch), state);
  const signal = (detail: HookMessage): void =>
    void top.dispatchEvent(new CustomEvent(events.signal, { detail }));

  function watch(view: Window & typeof globalThis): void {
    const blobs = new Map<string, Blob>();
    /** Whether the address was caught, and so must not be opened. */
    const caught = (address: unknown, fields?: FormData | null): boolean => {
      if (!state.isCatching) return false;
      const url = new URL(`${address}`, view.document.baseURI).href;
      const blob = blobs.get(url.replace(/#.*/, ''));
      const body = fields
        ? `${new URLSearchParams([...fields].map(([name, value]) => [name, `${value}`]))}`
        : undefined;
      if (url !== 'about:blank') signal({ caught: blob ? { blob } : { url, body } });
      return true;
    };
    const caughtForm = (form: HTMLFormElement, submitter?: HTMLElement | null): boolean => {
      if (!form.target || form.target === '_self') return false;
      const fields = new view.FormData(form, submitter);
      const url = new URL(
        submitter?.getAttribute('formaction') ?? form.getAttribute('action') ?? '',
        view.document.baseURI,
      );
      if (form.method === 'post') return caught(url, fields);
      url.search = `${new URLSearchParams([...fields].map(([name, value]) => [name, `${value}`]))}`;
      return caught(url);
    };
    const opensElsewhere = (link: unknown): link is HTMLAnchorElement =>
      link instanceof view.HTMLAnchorElement &&
      /^(?:https?|blob|data):/.test(link.href) &&
      (link.hasAttribute('download') ||
        !/^(?:_self)?$/.test(link.target) ||
        /^(?:blob|data):/.test(link.href));
    const wrap = <Holder extends object>(
      holder: Holder,
      name: keyof Holder,
      around: (call: () => unknown, self: unknown, args: unknown[]) => unknown,
    ): void => {
      Reflect.set(
        holder,
        name,
        new Proxy(holder[name] as () => unknown, {
          apply: (target, self, args) =>
            around(() => Reflect.apply(target, self, args), self, args),
        }),
      );
    };
    const counted = (): ((outcome: RequestOutcome) => void) => {
      const request = ++state.requests;
      signal({ request });
      return (outcome) => signal({ request, outcome });
    };

    wrap(view, 'fetch', (call, _, [target]) => {
      const end = counted();
      return (call() as Promise<Response>).then(
        (response) => {
          end({ status: response.status, url: response.url });
          return response;
        },
        (error: unknown) => {
          const url = target instanceof view.Request ? target.url : `${target}`;
          end({ status: 0, url, isAborted: !(error instanceof view.TypeError) });
          throw error;
        },
      );
    });
    const addresses = new WeakMap<object, string>();
    wrap(view.XMLHttpRequest.prototype, 'open', (call, request, [, address]) => {
      addresses.set(request as object, `${address}`);
      return call();
    });
    wrap(view.XMLHttpRequest.prototype, 'send', (call, self) => {
      const [request, end] = [self as XMLHttpRequest, counted()];
      for (const name of ['load', 'error', 'timeout', 'abort'])
        request.addEventListener(name, () => {
          const url = request.responseURL || (addresses.get(request) ?? '');
          end({ status: request.status, url, isAborted: name === 'abort' });
        });
      return call();
    });
    wrap(view.URL, 'createObjectURL', (call, _, [blob]) => {
      const url = call() as string;
      if (state.isCatching && blob instanceof view.Blob) blobs.set(url, blob);
      if (state.isCatching && blob instanceof view.Blob && /pdf/.test(blob.type))
        signal({ caught: { blob } });
      return url;
    });
    wrap(view, 'open', (call, _, [address]) => {
      if (!caught(address || 'about:blank')) return call();
      // Pages open a blank window first, and give it its address once they have one.
      const location = Object.defineProperty({ assign: caught, replace: caught }, 'href', {
        set: caught,
      });
      const nothing = (): void => {};
      const blank = {
        closed: false,
        close: nothing,
        focus: nothing,
        document: view.document.implementation.createHTMLDocument(),
      };
      return Object.defineProperty(blank, 'location', { get: () => location, set: caught });
    });
    for (const name of ['click', 'dispatchEvent'] as const) {
      const holder = (name === 'click' ? view.HTMLElement : view.EventTarget)
        .prototype as HTMLElement;
      wrap(holder, name, (call, link) =>
        opensElsewhere(link) && !link.isConnected && caught(link.href) ? undefined : call(),
      );
    }
    wrap(view.HTMLFormElement.prototype, 'submit', (call, form) =>
      caughtForm(form as HTMLFormElement) ? undefined : call(),
    );
    // A dialog would stop the tab, and no question of the site's is answered with yes.
    for (const name of ['alert', 'confirm', 'prompt', 'print'] as const)
      wrap(view, name, () => (name === 'confirm' ? false : null));

    view.addEventListener(
      events.press,
      (event) => {
        event.preventDefault();
        const init = { bubbles: true, cancelable: true, composed: true, pointerType: 'mouse' };
        event.composedPath()[0]?.dispatchEvent(new view.PointerEvent('click', init));
      },
      true,
    );
    view.addEventListener('click', (event) => {
      const link = event.composedPath().find(opensElsewhere);
      if (link && !event.defaultPrevented && caught(link.href)) event.preventDefault();
    });
    view.addEventListener('submit', (event) => {
      if (!event.defaultPrevented && caughtForm(event.target as HTMLFormElement, event.submitter))
        event.preventDefault();
    });
    view.navigation?.addEventListener('navigate', (event) => {
      if (event.destination.sameDocument) return;
      const isOurs = event.navigationType === 'traverse' || !event.cancelable;
      if (!isOurs && caught(event.destination.url, event.formData)) event.preventDefault();
      else signal({ isLeaving: true });
    });
  }

  function visit(view: Window): void {
    try {
      if (!state.seen.has(view.document)) watch(view as Window & typeof globalThis);
      state.seen.add(view.document);
      for (let index = 0; index < view.length; index++) visit(view[index] as Window);
    } catch {
      // Another site's frame is closed to us, and has none of this site's bills.
    }
  }
  if (!state.seen.has(top.document)) {
    top.addEventListener(events.catch, (event) => {
      state.isCatching = Boolean((event as CustomEvent).detail);
    });
  }
  visit(top);
}
