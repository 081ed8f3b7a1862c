import type { VNode } from 'preact';
import { Icon } from '../../../src/theme/icon.tsx';
import { formatSize, say } from '../../components/format.ts';
import { Loaded } from '../state/live.tsx';
import { type OpenFile, useFile } from './use-file.ts';

export function FileView({ reference }: { reference: unknown }): VNode {
  return (
    <Loaded live={useFile(reference)}>
      {(found) => (found ? <FileCard {...found} /> : <p class="alert">{say('file_lost')}</p>)}
    </Loaded>
  );
}

function FileCard({ file: { name, size }, url, kind }: OpenFile): VNode {
  const label = say('file_preview', { name });
  return (
    <div class="file">
      <div class="file-bar">
        <Icon name="file" />
        <span class="file-name">{name}</span>
        <span class="muted">{formatSize(size)}</span>
        <a
          class="button"
          href={url}
          download={name}
          aria-label={say('file_download_named', { name })}
        >
          <Icon name="download" />
          {say('file_download')}
        </a>
      </div>
      {kind === 'pdf' && <iframe title={label} src={`${url}#toolbar=0&view=FitH`} />}
      {kind === 'image' && <img alt={label} src={url} />}
    </div>
  );
}
