import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import type { Inspection } from '../../src/extension/api/pages-api.ts';
import { explainError, say } from '../components/format.ts';
import { service } from '../shared/service.ts';
import { TeachButton } from './bill-preview.tsx';
import { Consent } from './consent.tsx';
import { SyncView } from './sync-view.tsx';

/** The browser uses an options page that is open already, which may be the one that greeted the person. */
function openArchive(): Promise<void> {
  for (const { location } of browser.extension.getViews({ type: 'tab' }))
    if (location.hash === '#/welcome') location.hash = '#/';
  return browser.runtime.openOptionsPage();
}

export function Popup({ tabId }: { tabId: number }): VNode {
  const [found, setFound] = useState<Inspection>();
  const [runId, setRunId] = useState<string>();
  const [error, setError] = useState<unknown>();

  const follow = (started: Promise<string>): Promise<void> => started.then(setRunId, setError);
  function look(): void {
    service.inspect(tabId).then((inspection) => {
      setRunId(undefined);
      setFound(inspection);
      if (inspection.kind === 'site' && inspection.allowed) void follow(service.syncTab(tabId));
    }, setError);
  }
  useEffect(look, [tabId]);

  function content(): VNode {
    if (error) return <Message title={say('status_failed')} body={explainError(error)} />;
    if (found?.kind === 'not-a-site') {
      return <Message title={say('not_a_site_title')} body={say('not_a_site_body')} />;
    }
    if (found?.kind === 'unknown') {
      const { site, asksToSignIn, hasChanged, saysEmpty } = found;
      const why = asksToSignIn ? 'sign_in' : hasChanged ? 'changed' : saysEmpty ? 'empty' : 'none';
      return (
        <>
          <Message title={say(`unknown_${why}_title`)} body={say(`unknown_${why}`, { site })} />
          {why !== 'empty' && <TeachButton tabId={tabId} label={say('teach_start')} />}
        </>
      );
    }
    if (found?.kind === 'question') {
      const { id, site, connector } = found.run;
      return <SyncView tabId={tabId} offer={{ site, name: connector }} runId={id} onRetry={look} />;
    }
    if (!found) return <h1 class="muted">{say('loading')}</h1>;
    if (runId || found.allowed)
      return <SyncView tabId={tabId} offer={found} runId={runId} onRetry={look} />;
    return (
      <Consent
        tabId={tabId}
        offer={found}
        onAccept={(options) => follow(service.accept(tabId, options))}
        onUsual={(source) => follow(service.syncAccount(source))}
      />
    );
  }

  return (
    <>
      <header>
        <img src="/icons/garner.svg" alt="" width="22" height="22" />
        <strong>Garner</strong>
        <button type="button" class="quiet" onClick={openArchive}>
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
