import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { MANIFESTS } from '../../../src/connectors/manifests.ts';
import type { MessageName } from '../../../src/core/model/locales.ts';
import { problem } from '../../../src/core/model/notices.ts';
import { GENERAL } from '../../../src/core/model/recipes.ts';
import { primaryOf } from '../../../src/core/model/service-types.ts';
import type { Manifest } from '../../../src/kit/manifest.ts';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { connectorName } from '../../shared/source-names.ts';
import { go } from '../../views/state/route.ts';
import { Bundles } from './bundles.tsx';
import { Recipes } from './recipes.tsx';

const PILLS = { software: 'pill ok', pages: 'pill', mock: 'pill incomplete' };

/** The general connector comes first, and the demo last. */
function placeOf({ slug }: Manifest): number {
  return slug === GENERAL ? -1 : Number(slug === 'demo');
}

export function ConnectorsPage(): VNode {
  const [shortcut, setShortcut] = useState<string>();
  useEffect(() => {
    void browser.commands
      .getAll()
      .then((all) => setShortcut(all.find(({ name }) => name === '_execute_action')?.shortcut));
  }, []);
  const manifests = [...MANIFESTS.values()].sort((a, b) => placeOf(a) - placeOf(b));
  return (
    <div class="page">
      <header class="page-heading">
        <h1>{say('nav_connectors')}</h1>
      </header>
      <p class="muted">
        {shortcut ? say('connectors_lead_keys', { keys: shortcut }) : say('connectors_lead')}
      </p>
      <ul class="connectors">
        {manifests.map((manifest) => (
          <ConnectorCard key={manifest.slug} manifest={manifest} />
        ))}
      </ul>
      <Bundles />
      <Recipes />
    </div>
  );
}

function ConnectorCard({ manifest }: { manifest: Manifest }): VNode {
  const { slug, checkedOn = 'mock', serviceTypes, permission } = manifest;
  const task = useTask();
  async function save(name: 'bookmarks'): Promise<void> {
    if (!(await browser.permissions.request({ permissions: [name] })))
      throw problem('access_refused', {});
    await background.syncBrowser(slug);
    go('#/accounts');
  }
  return (
    <li class="card">
      <h2>{connectorName(slug)}</h2>
      <p>{say(`about_${slug}` as MessageName)}</p>
      <p class="muted">{serviceTypes.map((type) => say(`type_${primaryOf(type)}`)).join(', ')}</p>
      {task.failure}
      <p class="actions">
        <span class={PILLS[checkedOn]}>{say(`checked_${checkedOn}`)}</span>
        {permission === 'bookmarks' && (
          <button type="button" onClick={() => task.run(() => save(permission))}>
            {say('bookmarks_save')}
          </button>
        )}
      </p>
    </li>
  );
}
