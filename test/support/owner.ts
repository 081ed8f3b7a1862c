import { parseHTML } from 'linkedom';

export const PASSPHRASE = 'côté jardin 1789';

/** The owner's browser, as far as pages without script need one: cookies, redirects and forms. */
export function ownerOf({ origin, fetch }) {
  const cookies = new Map();

  async function visit(address, init = {}) {
    const url = new URL(address, origin);
    const cookie = [...cookies].map((pair) => pair.join('=')).join('; ');
    const response = await fetch(url.href, {
      ...init,
      redirect: 'manual',
      headers: { cookie, ...init.headers },
    });
    for (const set of response.headers.getSetCookie()) cookies.set(...set.split(';')[0].split('='));
    const { status, headers } = response;
    const html = await response.text();
    const location = headers.get('location') && new URL(headers.get('location'), url);
    if (location?.origin === url.origin && location.pathname !== '/auth/answered')
      return visit(location.href);
    const { document } = parseHTML(html);
    const text = html.replace(/<[^>]*>/g, ' ').replace(/\s+/g, ' ');
    return {
      url,
      status,
      headers,
      location,
      html,
      document,
      text,
      submit: (...args) => submit(document, ...args),
    };
  }

  function submit(document, values = {}, { form = 'form', headers } = {}) {
    const chosen = document.querySelector(form);
    const hidden = [...chosen.querySelectorAll('input[type=hidden]')].map((input) => [
      input.name,
      input.value,
    ]);
    const body = new URLSearchParams({ ...Object.fromEntries(hidden), ...values });
    return visit(chosen.getAttribute('action'), { method: 'POST', body, headers });
  }

  return {
    cookies,
    visit,
    setUp: async (link) =>
      (await visit(link)).submit({ passphrase: PASSPHRASE, again: PASSPHRASE }),
    /** Gives the address that the consent page sends the browser on to. */
    approve: async (address) => (await (await visit(address)).submit()).location.href,
  };
}
