import type { VNode } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { Icon } from '../../../src/theme/icon.tsx';
import { FileChooser } from '../../components/file-chooser.tsx';
import { say } from '../../components/format.ts';
import { ImportCard, type Saver } from './import-card.tsx';

interface Props {
  files: File[];
  onChoose(files: File[]): void;
}

export function ImportPage({ files, onChoose }: Props): VNode {
  const batch = useMemo(() => crypto.randomUUID(), [files]);
  // Each file that is ready to save lends its button's work, for "Import all".
  const savers = useRef(new Map<File, Saver>());
  const [readyCount, setReadyCount] = useState(0);
  function setSaver(file: File, saver: Saver | undefined): void {
    if (saver) savers.current.set(file, saver);
    else savers.current.delete(file);
    setReadyCount(savers.current.size);
  }
  async function saveAll(): Promise<void> {
    for (const file of files) await savers.current.get(file)?.();
  }

  return (
    <div class="page">
      <header class="page-heading">
        <h1>{say('nav_import')}</h1>
        {readyCount > 1 && (
          <button type="button" class="primary" onClick={saveAll}>
            {say('import_all', { count: readyCount })}
          </button>
        )}
      </header>
      {files.map((file, index) => (
        <ImportCard
          key={`${batch} ${index}`}
          file={file}
          onReady={(saver) => setSaver(file, saver)}
        />
      ))}
      <div class="empty drop-zone">
        <Icon name="import" />
        <h2>{say('import_drop')}</h2>
        <p class="muted">{say('import_kinds')}</p>
        <FileChooser label={say('import_choose')} onChoose={onChoose} />
      </div>
    </div>
  );
}
