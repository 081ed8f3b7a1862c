import type { VNode } from 'preact';
import { Icon } from '../../../src/theme/icon.tsx';
import { FileChooser } from '../../components/file-chooser.tsx';
import { say } from '../../components/format.ts';
import { chosenFolders } from './dropped-folders.ts';
import { ImportCard } from './import-card.tsx';
import { ImportList } from './import-list.tsx';
import { canSave, type ImportItem, type ImportQueue, isUnderWay } from './import-queue.ts';
import { useImportQueue } from './use-import-queue.ts';

/** More files than this are rows of one list. */
const MAX_CARDS = 3;

function isOffered(item: ImportItem): boolean {
  return canSave(item) || (isUnderWay(item) && item.stage !== 'saving' && !item.isWanted);
}

export function ImportPage({ queue }: { queue: ImportQueue }): VNode {
  useImportQueue(queue);
  const { items } = queue;
  const isList = items.length > MAX_CARDS;
  const offered = items.filter(isOffered);
  return (
    <div class="page">
      <header class="page-heading">
        <h1>{say('nav_import')}</h1>
        {offered.length > (isList ? 0 : 1) && (
          <button type="button" class="primary" onClick={() => queue.save(offered)}>
            {say('import_all', { count: offered.length })}
          </button>
        )}
      </header>
      {queue.stoppedCount > 0 && (
        <p class="alert import-stopped" role="alert">
          {say('import_stopped', { count: queue.stoppedCount })}
        </p>
      )}
      {isList ? (
        <ImportList queue={queue} />
      ) : (
        items.map((item) => <ImportCard key={item.id} queue={queue} item={item} />)
      )}
      <div class="empty drop-zone">
        <Icon name="import" />
        <h2>{say('import_drop')}</h2>
        <p class="muted">{say('import_kinds')}</p>
        <div class="actions">
          <FileChooser label={say('import_choose')} onChoose={(files) => queue.add(files)} />
          <FileChooser
            label={say('import_choose_folder')}
            takesFolder
            onChoose={(files) => queue.add(chosenFolders(files))}
          />
        </div>
      </div>
    </div>
  );
}
