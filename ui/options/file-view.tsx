import type { VNode } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import { bytesOf, referencedFile } from '../../src/archive/reading.ts';
import type { Body } from '../../src/model/data-maps.ts';
import { formatSize, say } from '../shared/format.ts';
import { Icon } from '../shared/icon.tsx';
import { Loaded, useLive } from './live.tsx';

/** Types that cannot carry script. HTML and SVG are only ever offered as a download. */
const PREVIEWABLE = /^(?:application\/pdf|image\/(?:png|jpeg|gif|webp|avif))$/;

export function FileView({ reference }: { reference: unknown }): VNode {
  const live = useLive(
    async (db) => {
      const record = await referencedFile(db, reference);
      const bytes = record && (await bytesOf(db, record));
      return bytes && { file: record.body as Body<'file'>, bytes };
    },
    [reference],
  );
  return (
    <Loaded live={live}>
      {(found) => (found ? <FileCard {...found} /> : <p class="alert">{say('file_lost')}</p>)}
    </Loaded>
  );
}

function FileCard({ file, bytes }: { file: Body<'file'>; bytes: Blob }): VNode {
  const { name, mime, size, sha256 } = file;
  const type = PREVIEWABLE.test(mime) ? mime : 'application/octet-stream';
  const url = useMemo(() => URL.createObjectURL(new Blob([bytes], { type })), [sha256, type]);
  useEffect(() => () => URL.revokeObjectURL(url), [url]);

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
      {type === 'application/pdf' && <iframe title={label} src={`${url}#toolbar=0&view=FitH`} />}
      {type.startsWith('image/') && <img alt={label} src={url} />}
    </div>
  );
}
