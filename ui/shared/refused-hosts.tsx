import type { VNode } from 'preact';
import browser from 'webextension-polyfill';
import { isPublicName } from '../../src/model/hosts.ts';
import { type Run, refusedHosts } from '../../src/model/runs.ts';
import { say } from './format.ts';
import { service } from './service.ts';

/** Offers to let in the other hosts on which a run found the site's files. */
export function RefusedHosts({ run, onAllowed }: { run: Run; onAllowed(): void }): VNode | null {
  const hosts = refusedHosts(run).filter(isPublicName);
  if (hosts.length === 0) return null;
  function allow(): void {
    // The service worker hears first, because the browser's prompt may close a popup.
    service.allowRefusedHosts(run.id).then(onAllowed, () => {});
    void browser.permissions.request({ origins: hosts.map((host) => `https://${host}/*`) });
  }
  return (
    <button type="button" onClick={allow}>
      {say('allow_hosts', { hosts: hosts.join(', ') })}
    </button>
  );
}
