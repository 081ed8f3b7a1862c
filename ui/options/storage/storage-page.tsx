import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Tallies } from '../../../src/core/collections/stored-record.ts';
import { useTask } from '../../components/dialog.tsx';
import { datedName, download } from '../../components/download.ts';
import { FileChooser } from '../../components/file-chooser.tsx';
import { explain, formatSize, say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { extension } from '../../shared/clients.ts';

const FILES_NAMED = 20;

interface Props {
  tallies: Tallies;
  onRestore(files: File[]): void;
}

export function StoragePage({ tallies, onRestore }: Props): VNode {
  const [estimate, setEstimate] = useState<StorageEstimate>();
  useEffect(() => void navigator.storage.estimate().then(setEstimate), [tallies]);
  const { usage = 0, quota = 0 } = estimate ?? {};
  const count = Object.values(tallies.lists).reduce((sum, more) => sum + more, 0);
  return (
    <div class="page">
      <header class="page-heading">
        <h1>{say('nav_storage')}</h1>
      </header>
      <section class="card panel">
        <h2>{estimate ? say('storage_used', { size: formatSize(usage) }) : say('loading')}</h2>
        <meter aria-label={say('nav_storage')} value={usage} max={quota || 1} />
        <p class="muted">
          {say('record_count', { count })} ·{' '}
          {say('storage_free', { size: formatSize(quota - usage) })}
        </p>
      </section>
      <MaintenanceCard name="backup" work={backUp}>
        <FileChooser label={say('restore_choose')} onChoose={onRestore} />
      </MaintenanceCard>
      <MaintenanceCard name="check" work={check} />
      <MaintenanceCard name="rebuild" work={rebuild} />
    </div>
  );
}

type Work = (show: (text: string) => void) => Promise<ComponentChildren>;

const backUp: Work = async (show) => {
  await download(datedName('Garner', 'zip'), await extension.backup(), (bytes) =>
    show(formatSize(bytes)),
  );
  return say('backup_done');
};

const check: Work = async () => {
  const { entries, files, brokenAt, damagedFiles } = await background.checkArchive();
  if (brokenAt === undefined && damagedFiles.length === 0)
    return say('check_done', { entries, files });
  return (
    <ul class="problems">
      {brokenAt !== undefined && (
        <li>{explain({ code: 'log_damaged', params: { position: brokenAt } })}</li>
      )}
      {damagedFiles.slice(0, FILES_NAMED).map((name) => (
        <li key={name}>{explain({ code: 'file_damaged', params: { name } })}</li>
      ))}
      {damagedFiles.length > FILES_NAMED && (
        <li>{say('notice_more_problems', { count: damagedFiles.length - FILES_NAMED })}</li>
      )}
    </ul>
  );
};

const rebuild: Work = async () => {
  await extension.rebuild();
  return say('rebuild_done');
};

function MaintenanceCard({
  name,
  work,
  children,
}: {
  name: 'backup' | 'check' | 'rebuild';
  work: Work;
  children?: ComponentChildren;
}): VNode {
  const task = useTask();
  const [progress, setProgress] = useState('');
  const [result, setResult] = useState<ComponentChildren>();
  function start(): void {
    if (task.isBusy) return;
    setResult(undefined);
    void task.run(async () => setResult(await work(setProgress)));
  }
  return (
    <section class="card panel">
      <h2>{say(`${name}_title`)}</h2>
      <p class="muted">{say(`${name}_body`)}</p>
      <div class="actions">
        <button
          type="button"
          class={name === 'backup' ? 'primary' : undefined}
          aria-disabled={task.isBusy}
          onClick={start}
        >
          {task.isBusy ? `${say('working')} ${progress}` : say(`${name}_start`)}
        </button>
        {children}
      </div>
      {task.failure}
      <div role="status" class="result">
        {result}
      </div>
    </section>
  );
}
