import type { VNode } from 'preact';
import browser from 'webextension-polyfill';
import { type Run, refusedHosts } from '../../src/core/model/runs.ts';
import { patternsOf } from '../../src/kit/manifest.ts';
import { say } from '../components/format.ts';
import { background } from './background.ts';

/** Offers to let in the host that a bundle wants, or those on which a run found the site's files. */
export function RefusedHosts({ run, onAllowed }: { run: Run; onAllowed?(): void }): VNode | null {
  const hosts = refusedHosts(run);
  const isAsking = run.step?.code === 'wants_host';
  if (hosts.length === 0) return null;
  function allow(): void {
    // The service worker hears first, because the browser's prompt may close a popup.
    background.allowRefusedHosts(run.id).then(onAllowed, () => {});
    void browser.permissions.request({
      origins: hosts.flatMap((host) => patternsOf(host, isAsking)),
    });
  }
  return (
    <button type="button" class={isAsking ? 'primary' : undefined} onClick={allow}>
      {say(isAsking ? 'allow_host' : 'allow_hosts', { hosts: hosts.join(', ') })}
    </button>
  );
}
