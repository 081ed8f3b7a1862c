const SESSION_PARAMETER =
  /token|sess|^sid$|auth|secret|^key$|signature|^sig$|nonce|^code$|jwt|ticket/i;

/** An address without the parts in which a site may keep a session. */
export function withoutSession(address: string): string {
  const url = new URL(address);
  const sessionParameters = [...url.searchParams.keys()].filter((name) =>
    SESSION_PARAMETER.test(name),
  );
  for (const name of sessionParameters) url.searchParams.delete(name);
  url.pathname = url.pathname.replace(/;jsessionid=[^/]*|(?<=\/sessions?\/).+/gi, '');
  if (/(?:token|secret|session\w*)=/i.test(url.hash)) url.hash = '';
  return url.href;
}

/** The same for every page and filter of one list: its address without the query and the page number. */
export function listAddressOf(address: string): string {
  const { pathname, hash } = new URL(address);
  const route = /^#[/!]/.test(hash) ? hash.replace(/\?.*/, '') : '';
  return `${pathname}${route}`.replace(/(?:\/page)?(?:\/\d{1,4})?\/?$/, '');
}
