import { isLoopbackHost } from '../model/hosts.ts';
import { isProblem, problem } from '../model/notices.ts';

export const USUAL_PORT = 8042;

/** The origin of the locker whose address a person typed. Plain http is only for loopback. */
export function lockerOrigin(typed: string): string {
  const text = typed.trim();
  const hasScheme = /^[a-z][a-z\d+.-]*:\/\//i.test(text);
  const address = hasScheme ? text : `https://${text}`;
  const url = URL.canParse(address) && !/\s/.test(text) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    throw problem('locker_bad_address', {});
  const isLocal = isLoopbackHost(url.hostname);
  if (url.protocol === 'http:' && !isLocal) throw problem('locker_needs_https', { site: url.host });
  return !hasScheme && isLocal ? `http://${url.host}` : url.origin;
}

/** The same for a Cozy, in its own words. */
export function cozyOrigin(typed: string): string {
  try {
    return lockerOrigin(typed);
  } catch (error) {
    throw isProblem(error, 'locker_needs_https')
      ? problem('cozy_needs_https', { site: `${error.notice.params.site}` })
      : problem('cozy_bad_address', {});
  }
}

/** What to ask the browser for. A match pattern names no port. */
export function originPattern(origin: string): string {
  const { protocol, hostname } = new URL(origin);
  return `${protocol}//${hostname}/*`;
}
