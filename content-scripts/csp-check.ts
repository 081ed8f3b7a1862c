/** The event comes a moment after the request has failed. */
const EVENT_TIMEOUT = 250;

/**
 * Whether the page's content security policy keeps a content script from asking for an address.
 * Firefox holds content scripts to that policy, and Chromium does not. Nothing is sent to find out.
 */
export async function isBlockedByPolicy(
  url: string,
  sleep: (milliseconds: number) => Promise<void>,
): Promise<boolean> {
  const { promise: blocked, resolve } = Promise.withResolvers<boolean>();
  const { href } = Object.assign(new URL(url), { hash: '' });
  const listener = ({ isTrusted, disposition, blockedURI }: SecurityPolicyViolationEvent): void => {
    if (isTrusted && disposition === 'enforce' && blockedURI === href) resolve(true);
  };
  const giveUp = (): void => resolve(false);
  addEventListener('securitypolicyviolation', listener, true);
  await fetch(href, { mode: 'same-origin', cache: 'only-if-cached', redirect: 'manual' }).catch(
    () => {},
  );
  sleep(EVENT_TIMEOUT).then(giveUp, giveUp);
  return blocked.finally(() => removeEventListener('securitypolicyviolation', listener, true));
}
