import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { EInvoiceFile } from '../../../src/core/formats/e-invoices/read-e-invoice.ts';
import { beginsAsPdf } from '../../../src/core/formats/files/file-kind.ts';
import { safeFileName } from '../../../src/core/model/file-names.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { download } from '../../components/download.ts';
import { explainError, formatSize, say } from '../../components/format.ts';
import { useLive } from '../state/live.tsx';
import { InvoiceSheet } from './invoice-sheet.tsx';
import type { OpenFile } from './use-file.ts';
import './e-invoice.css';

/** A batch may have thousands. Each of them is a bill all the same. */
const MAX_SHOWN = 50;

/** Senders give an e-invoice any of these types. */
export function mayBeEInvoice({ mime, name }: OpenFile['file']): boolean {
  return /[/+]xml$|pkcs7-mime$/.test(mime) || /\.(?:xml|p7m)$/i.test(name);
}

async function readBlob(bytes: Blob): Promise<EInvoiceFile> {
  const { readEInvoiceFile } = await import(
    '../../../src/core/formats/e-invoices/read-e-invoice.ts'
  );
  return readEInvoiceFile(new Uint8Array(await bytes.arrayBuffer()));
}

/** An invoice in XML, as a person would read it on paper. Any other XML shows nothing. */
export function EInvoiceView({ file, bytes }: OpenFile): VNode {
  const live = useLive<EInvoiceFile>(
    (onResult) => {
      let isWanted = true;
      readBlob(bytes).then(
        (value) => isWanted && onResult({ value }),
        (error: unknown) => isWanted && onResult({ error }),
      );
      return () => {
        isWanted = false;
      };
    },
    [file.sha256],
  );
  if (!live) return <p class="e-invoice busy muted">{say('loading')}</p>;
  if ('error' in live) {
    return (
      <p class="alert" role="alert">
        {explainError(live.error)}
      </p>
    );
  }
  const { invoices, pdf } = live.value;
  return (
    <>
      {pdf && (
        <InnerFile
          name={safeFileName(file.name.replace(/(?:\.(?:pdf|xml|p7m))+$/i, ''), 'pdf')}
          bytes={pdf}
        />
      )}
      {invoices.slice(0, MAX_SHOWN).map((invoice, index) => (
        <div key={index}>
          <InvoiceSheet invoice={invoice} />
          {invoice.attachments.map(({ name, bytes: content }, position) => (
            <InnerFile key={position} name={safeFileName(name)} bytes={content} />
          ))}
        </div>
      ))}
      {invoices.length > MAX_SHOWN && (
        <p class="e-invoice muted">
          {say('invoice_not_shown', { count: invoices.length - MAX_SHOWN })}
        </p>
      )}
    </>
  );
}

/** Only a PDF is shown, whatever the invoice says that the file is. */
function InnerFile({ name, bytes }: { name: string; bytes: Uint8Array }): VNode {
  const [url, setUrl] = useState<string>();
  const blob = (): Blob => new Blob([new Uint8Array(bytes)], { type: 'application/pdf' });
  useEffect(() => {
    if (!beginsAsPdf(bytes)) return undefined;
    const address = URL.createObjectURL(blob());
    setUrl(address);
    return () => URL.revokeObjectURL(address);
  }, [bytes]);
  return (
    <>
      <div class="file-bar">
        <Icon name="file" />
        <span class="file-name">{name}</span>
        <span class="muted">{formatSize(bytes.length)}</span>
        <button
          type="button"
          aria-label={say('file_download_named', { name })}
          onClick={() => download(name, blob().stream(), () => {})}
        >
          <Icon name="download" />
          {say('file_download')}
        </button>
      </div>
      {url && <iframe title={say('file_preview', { name })} src={`${url}#toolbar=0&view=FitH`} />}
    </>
  );
}
