import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import type { Inspection } from '../../src/extension/api/pages-api.ts';
import { explainError, say } from '../components/format.ts';
import { background } from '../shared/background.ts';
import { TeachButton } from './bill-preview.tsx';
import { type Choices, loadChoices } from './choices.ts';
import { Consent } from './consent.tsx';
import { SyncView } from './sync-view.tsx';

/** The browser uses an options page that is open already, which may be the one that greeted the person. */
function openArchive(): Promise<void> {
  for (const { location } of browser.extension.getViews({ type: 'tab' }))
    if (location.hash === '#/welcome') location.hash = '#/';
  return browser.runtime.openOptionsPage();
}

export function Popup({ tabId }: { tabId: number }): VNode {
  const [inspected, setInspected] = useState<Inspection>();
  const [runId, setRunId] = useState<string>();
  const [choices, setChoices] = useState<Choices>({});
  const [error, setError] = useState<unknown>();

  const follow = (started: Promise<string>): Promise<void> => started.then(setRunId, setError);
  function inspect(): void {
    background.inspect(tabId).then(async (inspection) => {
      if (inspection.kind === 'site') setChoices(await loadChoices(tabId, inspection.site));
      setRunId(undefined);
      setInspected(inspection);
      if (inspection.kind === 'site' && inspection.allowed) void follow(background.syncTab(tabId));
    }, setError);
  }
  useEffect(inspect, [tabId]);

  function content(): VNode {
    if (error) return <Message title={say('status_failed')} body={explainError(error)} />;
    if (inspected?.kind === 'not-a-site') {
      return <Message title={say('not_a_site_title')} body={say('not_a_site_body')} />;
    }
    if (inspected?.kind === 'unknown') {
      const { site, asksToSignIn, hasChanged, saysEmpty } = inspected;
      const why = asksToSignIn ? 'sign_in' : hasChanged ? 'changed' : saysEmpty ? 'empty' : 'none';
      return (
        <>
          <Message title={say(`unknown_${why}_title`)} body={say(`unknown_${why}`, { site })} />
          {why !== 'empty' && <TeachButton tabId={tabId} label={say('teach_start')} />}
        </>
      );
    }
    if (inspected?.kind === 'question') {
      const { id, site, connector } = inspected.run;
      return (
        <SyncView tabId={tabId} offer={{ site, name: connector }} runId={id} onRetry={inspect} />
      );
    }
    if (!inspected) return <h1 class="muted">{say('loading')}</h1>;
    if (runId || inspected.allowed)
      return <SyncView tabId={tabId} offer={inspected} runId={runId} onRetry={inspect} />;
    return (
      <Consent
        tabId={tabId}
        offer={inspected}
        earlierChoices={choices}
        onAccept={(options) => follow(background.accept(tabId, options))}
        onSyncUsualPage={(source) => follow(background.syncAccount(source))}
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
