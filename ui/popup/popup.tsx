import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import type { Inspection } from '../../src/messaging/pages-api.ts';
import { explainError, say } from '../shared/format.ts';
import { service } from '../shared/service.ts';
import { Consent } from './consent.tsx';
import { SyncView } from './sync-view.tsx';

export function Popup({ tabId }: { tabId: number }): VNode {
  const [found, setFound] = useState<Inspection>();
  const [runId, setRunId] = useState<string>();
  const [error, setError] = useState<unknown>();

  const follow = (started: Promise<string>): Promise<void> => started.then(setRunId, setError);
  const sync = (): Promise<void> => follow(service.syncTab(tabId));

  useEffect(() => {
    service.inspect(tabId).then((inspection) => {
      setFound(inspection);
      if (inspection.kind === 'site' && inspection.allowed) void sync();
    }, setError);
  }, [tabId]);

  function content(): VNode {
    if (error) return <Message title={say('status_failed')} body={explainError(error)} />;
    if (found?.kind === 'not-a-site') {
      return <Message title={say('not_a_site_title')} body={say('not_a_site_body')} />;
    }
    if (found?.kind === 'unknown') {
      return (
        <Message title={say('unknown_title')} body={say('unknown_body', { site: found.site })} />
      );
    }
    if (!found) return <h1 class="muted">{say('loading')}</h1>;
    if (runId || found.allowed) return <SyncView offer={found} runId={runId} onRetry={sync} />;
    return <Consent offer={found} onAccept={() => follow(service.accept(tabId))} />;
  }

  return (
    <>
      <header>
        <img src="/icons/garner.svg" alt="" width="22" height="22" />
        <strong>Garner</strong>
        <button type="button" class="quiet" onClick={() => browser.runtime.openOptionsPage()}>
          {say('open_archive')}
        </button>
      </header>
      <main>{content()}</main>
    </>
  );
}

function Message({ title, body }: { title: string; body: string }): VNode {
  return (
    <>
      <h1>{title}</h1>
      <p class="muted">{body}</p>
    </>
  );
}
