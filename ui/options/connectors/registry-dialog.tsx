import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { InstalledBundle } from '../../../src/core/model/bundles.ts';
import {
  downloadRelease,
  listRegistry,
  type RegistryEntry,
  registryAddress,
} from '../../../src/extension/clisk/registry.ts';
import { Dialog, useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { useExtension } from '../../shared/clients.ts';
import { loadedValue } from '../../views/state/live.tsx';
import { type BundleToInstall, language, readBundle, requestHost } from './bundle-install.ts';

interface Props {
  installed: InstalledBundle[];
  onReview(toInstall: BundleToInstall): void;
  onClose(): void;
}

export function RegistryDialog({ installed, onReview, onClose }: Props): VNode {
  const savedRegistry = loadedValue(useExtension((extension) => extension.registry(), []));
  const [typed, setTyped] = useState<string>();
  const [listed, setListed] = useState<{ registry: string; offered: RegistryEntry[] }>();
  const task = useTask();
  const address = typed ?? `${savedRegistry ?? ''}`;

  async function list(): Promise<void> {
    const registry = registryAddress(address);
    await requestHost(registry);
    setListed({ registry, offered: await listRegistry(registry, language) });
    await background.setRegistry(registry);
  }

  async function choose(registry: string, { release }: RegistryEntry): Promise<void> {
    onReview(readBundle(await downloadRelease(registry, release), registry));
    onClose();
  }

  const has = ({ terms }: RegistryEntry): boolean =>
    installed.some(
      ({ current }) => current.terms.slug === terms.slug && current.terms.version === terms.version,
    );
  return (
    <Dialog title={say('registry_title')} onClose={onClose}>
      <div class="field">
        <label for="registry">{say('registry_label')}</label>
        <div class="actions registry">
          <input
            id="registry"
            value={address}
            inputMode="url"
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
            onKeyDown={({ key }) => key === 'Enter' && task.run(list)}
          />
          <button
            type="button"
            class="primary"
            aria-disabled={task.isBusy}
            onClick={() => task.run(list)}
          >
            {say(task.isBusy ? 'working' : 'registry_list')}
          </button>
        </div>
      </div>
      {task.failure}
      {listed?.offered.length === 0 && <p>{say('registry_empty')}</p>}
      <ul class="recipes choices">
        {listed?.offered.map((offered) => (
          <li key={offered.terms.slug}>
            <span>
              <strong>{offered.terms.name}</strong>{' '}
              {offered.isInMaintenance && (
                <span class="pill incomplete">{say('registry_maintenance')}</span>
              )}
              <small class="muted">{offered.terms.description ?? offered.terms.version}</small>
            </span>
            <button
              type="button"
              disabled={task.isBusy || has(offered)}
              aria-label={say('registry_choose_named', { name: offered.terms.name })}
              onClick={() => task.run(() => choose(listed.registry, offered))}
            >
              {say(has(offered) ? 'registry_installed' : 'registry_choose')}
            </button>
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
