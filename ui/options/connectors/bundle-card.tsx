import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { addedPermissions, type InstalledBundle } from '../../../src/core/model/bundles.ts';
import { downloadRelease, latestRelease } from '../../../src/extension/clisk/registry.ts';
import { Dialog, useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { useExtension } from '../../shared/clients.ts';
import { Problems, RunProgress, resultOf, StatusPill } from '../../shared/run-view.tsx';
import { useRun } from '../../shared/use-run.ts';
import { loadedValue } from '../../views/state/live.tsx';
import { type BundleToInstall, readBundle, requestAccess, requestHost } from './bundle-install.ts';

interface Props {
  bundle: InstalledBundle;
  isReady: boolean;
  onReview(toInstall: BundleToInstall): void;
}

export function BundleCard({ bundle: { id, current, previous }, isReady, onReview }: Props): VNode {
  const { name, slug, version, publisher } = current.terms;
  const task = useTask();
  const [runId, setRunId] = useState<string>();
  const [isRemoving, setRemoving] = useState(false);
  const [isLatest, setLatest] = useState(false);
  const { run } = useRun(runId);
  const isBusy = task.isBusy || run?.status === 'running';
  const hasAccount = loadedValue(
    useExtension(
      async (extension) => (await extension.accounts()).some(({ connector }) => connector === id),
      [id],
    ),
  );

  async function sync(isNew: boolean): Promise<void> {
    await requestAccess(await background.bundleAccess(id));
    setRunId(await background.syncBundle(id, { isNew }));
  }

  async function update(registry: string): Promise<void> {
    setRunId(undefined);
    await requestHost(registry);
    const release = await latestRelease(registry, slug);
    setLatest(release.version === version);
    if (release.version === version) return;
    const toInstall = readBundle(await downloadRelease(registry, release), registry);
    if (addedPermissions(toInstall.terms, current.terms).length > 0) onReview(toInstall);
    else await background.installBundle(toInstall.files, { registry });
  }

  const action = (label: string, work: () => Promise<unknown>, isOn = true): VNode => (
    <button type="button" disabled={isBusy || !isOn} onClick={() => task.run(work)}>
      {label}
    </button>
  );
  const { registry } = current;
  return (
    <li aria-label={name}>
      <span>
        <strong>{name}</strong> {run && <StatusPill status={run.status} />}
        <small class="muted">{[version, publisher].filter(Boolean).join(' · ')}</small>
      </span>
      <div class="actions">
        {hasAccount ? action(say('sync'), () => sync(false), isReady) : null}
        {action(
          say(hasAccount ? 'bundle_add_account' : 'bundle_first_sync'),
          () => sync(true),
          isReady,
        )}
        {registry && action(say('bundle_update'), () => update(registry))}
        {previous &&
          action(say('bundle_roll_back', { version: previous.terms.version }), () =>
            background.rollBackBundle(id),
          )}
        {action(say('account_remove'), async () => setRemoving(true))}
      </div>
      {task.failure}
      {run?.status === 'running' ? (
        <RunProgress run={run} />
      ) : (
        run && <Problems run={run} most={3} />
      )}
      <p role="status">
        {run && run.status !== 'running' ? resultOf(run) : isLatest && say('bundle_is_latest')}
      </p>
      {isRemoving && (
        <Dialog
          title={say('remove_title', { site: name })}
          confirm={{ label: say('remove_confirm'), work: () => background.removeBundle(id) }}
          onClose={() => setRemoving(false)}
        >
          <p>{say('bundle_remove_body')}</p>
        </Dialog>
      )}
    </li>
  );
}
