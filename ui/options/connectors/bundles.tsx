import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { filesIn, filesInArchive } from '../../../src/core/formats/bundles/files.ts';
import type { BundleFiles, BundleSupport } from '../../../src/core/model/bundles.ts';
import { download, secureAddress } from '../../../src/extension/clisk/registry.ts';
import { Dialog, useTask } from '../../components/dialog.tsx';
import { FileChooser } from '../../components/file-chooser.tsx';
import { say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { useExtension } from '../../shared/clients.ts';
import { Loaded, loadedValue } from '../../views/state/live.tsx';
import { BundleCard } from './bundle-card.tsx';
import { BundleConsent } from './bundle-consent.tsx';
import { type BundleToInstall, readBundle, requestHost } from './bundle-install.ts';
import { RegistryDialog } from './registry-dialog.tsx';

const POLL_INTERVAL = 1000;

/** The browser says nothing when its switch is turned, so it is asked until it has been. */
function useSupport(): BundleSupport | undefined {
  const [support, setSupport] = useState<BundleSupport>();
  useEffect(() => {
    const poll = (): void => void background.bundleSupport().then(setSupport, () => {});
    poll();
    const timer =
      support === 'switched-off'
        ? setInterval(() => !document.hidden && poll(), POLL_INTERVAL)
        : undefined;
    return () => clearInterval(timer);
  }, [support]);
  return support;
}

function filesInFolder(files: File[]): Promise<BundleFiles> {
  return filesIn(
    new Map(
      files.map((file) => [
        file.webkitRelativePath,
        { size: file.size, read: async () => new Uint8Array(await file.arrayBuffer()) },
      ]),
    ),
  );
}

export function Bundles(): VNode {
  const support = useSupport();
  const live = useExtension((extension) => extension.bundles(), []);
  const installed = loadedValue(live) ?? [];
  const [toInstall, setToInstall] = useState<BundleToInstall>();
  const [dialog, setDialog] = useState<'address' | 'registry'>();
  const task = useTask();
  const review = async (files: Promise<BundleFiles>): Promise<void> =>
    setToInstall(readBundle(await files));

  async function fromAddress(form: FormData): Promise<void> {
    const { href } = secureAddress(`${form.get('address')}`);
    await requestHost(href);
    await review(download(href).then(filesInArchive));
  }

  return (
    <section class="card account" aria-labelledby="bundles">
      <h2 id="bundles">{say('bundles_title')}</h2>
      <p class="muted">{say('bundles_lead')}</p>
      {support === 'unsupported' ? (
        <p class="alert">{say('notice_bundles_unsupported')}</p>
      ) : (
        <div class="actions">
          <button type="button" onClick={() => setDialog('registry')}>
            {say('bundles_from_registry')}
          </button>
          <FileChooser
            label={say('bundles_from_archive')}
            onChoose={([file]) => file && task.run(() => review(filesInArchive(file)))}
          />
          <FileChooser
            label={say('bundles_from_folder')}
            takesFolder
            onChoose={(files) => task.run(() => review(filesInFolder(files)))}
          />
          <button type="button" onClick={() => setDialog('address')}>
            {say('bundles_from_address')}
          </button>
        </div>
      )}
      {task.failure}
      {support === 'switched-off' && installed.length > 0 && !toInstall && <UserScriptsSwitch />}
      <Loaded live={live}>
        {(bundles) => (
          <ul class="recipes bundles">
            {bundles.map((bundle) => (
              <BundleCard
                key={bundle.id}
                bundle={bundle}
                isReady={support === 'ready'}
                onReview={setToInstall}
              />
            ))}
          </ul>
        )}
      </Loaded>
      {dialog === 'address' && (
        <Dialog
          title={say('bundles_address_title')}
          confirm={{ label: say('bundles_fetch'), work: fromAddress }}
          onClose={() => setDialog(undefined)}
        >
          <div class="field">
            <label for="bundle-address">{say('bundles_address_label')}</label>
            <input id="bundle-address" name="address" required inputMode="url" />
          </div>
        </Dialog>
      )}
      {dialog === 'registry' && (
        <RegistryDialog
          installed={installed}
          onReview={setToInstall}
          onClose={() => setDialog(undefined)}
        />
      )}
      {toInstall && (
        <BundleConsent
          toInstall={toInstall}
          installed={installed.find(({ current }) => current.terms.slug === toInstall.terms.slug)}
          onClose={() => setToInstall(undefined)}
        >
          {support === 'switched-off' && <UserScriptsSwitch />}
        </BundleConsent>
      )}
    </section>
  );
}

function UserScriptsSwitch(): VNode {
  const open = (): Promise<unknown> =>
    browser.tabs.create({ url: `chrome://extensions/?id=${browser.runtime.id}` });
  return (
    <div class="alert switch-steps">
      <strong>{say('switch_title')}</strong>
      <ol>
        <li>
          <button type="button" onClick={open}>
            {say('switch_open')}
          </button>
        </li>
        <li>{say('switch_turn')}</li>
        <li>{say('switch_return')}</li>
      </ol>
    </div>
  );
}
