import type { ComponentChildren, FunctionComponent, VNode } from 'preact';
import type { EarlierFile } from '../../../src/core/client/archive-client.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { download } from '../../components/download.ts';
import { formatDate, formatSize, say } from '../../components/format.ts';
import { Loaded } from '../state/live.tsx';
import { EInvoiceView, mayBeEInvoice } from './e-invoice-view.tsx';
import { PageCopyView } from './page-copy-view.tsx';
import { type OpenFile, useFile } from './use-file.ts';

interface Props {
  reference: unknown;
  /** Shows a further kind of file. */
  Preview?: FunctionComponent<OpenFile>;
}

export function FileView({ reference, Preview }: Props): VNode {
  return (
    <Loaded live={useFile(reference)}>
      {(found) =>
        found ? (
          <FileCard {...found}>{Preview && <Preview {...found} />}</FileCard>
        ) : (
          <p class="alert">{say('file_lost')}</p>
        )
      }
    </Loaded>
  );
}

export function FileCard({
  children,
  ...open
}: OpenFile & { children?: ComponentChildren }): VNode {
  const { file, url, kind, earlier } = open;
  const { name, size } = file;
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
      {file.mime === 'text/html' && <PageCopyView {...open} />}
      {kind === 'other' && mayBeEInvoice(file) && <EInvoiceView {...open} />}
      {kind === 'image' && <img alt={label} src={url} />}
      {children}
      {earlier.map((version) => (
        <EarlierVersion key={version.timestamp} {...version} />
      ))}
    </div>
  );
}

function EarlierVersion({ timestamp, name, bytes }: EarlierFile): VNode {
  const label = say('file_earlier', { when: formatDate(timestamp) });
  return (
    <div class="file-bar">
      <span class="file-name muted">{label}</span>
      <button
        type="button"
        aria-label={say('file_download_named', { name: label })}
        onClick={() => download(name, bytes.stream(), () => {})}
      >
        <Icon name="download" />
        {say('file_download')}
      </button>
    </div>
  );
}
