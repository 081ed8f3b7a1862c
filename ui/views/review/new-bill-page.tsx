import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { ArchiveClient } from '../../../src/core/client/archive-client.ts';
import type { TextPage } from '../../../src/core/extractor/model/page-text.ts';
import type { BillReading } from '../../../src/core/extractor/model/reading.ts';
import { fileReference } from '../../../src/core/model/ids.ts';
import type { JsonObject } from '../../../src/core/model/json.ts';
import { Problem } from '../../../src/core/model/notices.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { useTask } from '../../components/dialog.tsx';
import { FileChooser } from '../../components/file-chooser.tsx';
import { say } from '../../components/format.ts';
import { FileView } from '../record-parts/file-view.tsx';
import { useHost } from '../state/host.ts';
import { loadedValue, useArchive } from '../state/live.tsx';
import { go, hrefOf } from '../state/route.ts';
import { type Draft, draftOf, FIELD_NAMES, valuesOf } from './bill-draft.ts';
import { BillEditor } from './bill-editor.tsx';
import { useDocument } from './use-document.tsx';

interface ReadFile {
  name: string;
  bytes: Blob;
  pages: TextPage[];
  bill?: BillReading;
}

/** A bill by hand. `id` is a file that the archive holds, which it is to have as its document. */
export function NewBillPage({ id }: { id?: string }): VNode {
  const { archive } = useHost();
  const task = useTask();
  const [file, setFile] = useState<File>();
  const document = useDocument(file ?? id, async (password) => {
    const opened = id ? await heldFile(archive, id) : file;
    return opened && readForBill(archive, opened, password);
  });
  const { bill } = document.read ?? {};
  // A document has a currency of its own, so the last bill's is offered only where there is none.
  const [latest] = loadedValue(useArchive(() => archive.list('bill', 1), [])) ?? [];
  const usual = file || id ? undefined : (latest?.body.currency as string | undefined);
  const read = useMemo(
    () => draftOf(bill?.fields ?? { currency: usual }, bill?.places ?? {}),
    [bill, usual],
  );
  // Only what the person entered is kept, so that a file fills in the rest whenever it comes.
  const [entered, setEntered] = useState<Partial<Draft>>({});
  const draft = { ...read, ...entered };

  function change(next: Draft): void {
    const names = ([...FIELD_NAMES, 'isRefund'] as const).filter(
      (name) => next[name] !== draft[name],
    );
    setEntered({ ...entered, ...Object.fromEntries(names.map((name) => [name, next[name]])) });
  }

  async function save(): Promise<void> {
    const values = Object.entries(valuesOf(draft)).filter(([, value]) => value || value === 0);
    // The rates and lines that were read belong to the amounts that were read.
    const { items, taxRates } = entered.amount || entered.tax ? {} : (bill?.fields ?? {});
    const fields = { items, taxRates, invoice: id && fileReference(id) };
    const body = JSON.parse(JSON.stringify({ ...fields, ...Object.fromEntries(values) }));
    go(hrefOf({ list: 'bill' }, await archive.addRecord('bill', body as JsonObject, file)), true);
  }

  /** Elsewhere a dropped file is imported. Here it is the bill's document. */
  function onDrop(event: DragEvent): void {
    const [dropped, another] = event.dataTransfer?.files ?? [];
    if (!dropped || another || id) return;
    event.preventDefault();
    setFile(dropped);
  }

  const chooser = (
    <FileChooser
      label={say(file ? 'new_bill_other_file' : 'new_bill_choose')}
      takesOne
      onChoose={([chosen]) => chosen && setFile(chosen)}
    />
  );
  const isBusy = task.isBusy || (document.isLoading && Boolean(file ?? id));
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the button chooses a file too
    <div class="review" onDrop={onDrop}>
      <header class="page-heading">
        <h1>{say('nav_new')}</h1>
        <p class="summary" />
        {file && (
          <div class="actions">
            {chooser}
            <button type="button" onClick={() => setFile(undefined)}>
              {say('new_bill_remove_file')}
            </button>
          </div>
        )}
      </header>
      <BillEditor
        read={read}
        draft={draft}
        onChange={change}
        doubts={bill?.doubts.filter(({ field }) => field !== 'kind') ?? []}
        note={document.read && !bill ? say('new_bill_not_found') : undefined}
        document={document.shown}
        placeholder={
          file || id ? (
            <>
              {document.status}
              {id && !document.isLoading && <FileView reference={fileReference(id)} />}
              {file && !document.isLoading && (
                <div class="empty">
                  <Icon name="file" />
                  <h2>{file.name}</h2>
                  <p class="muted">{say('new_bill_attached')}</p>
                </div>
              )}
            </>
          ) : (
            <div class="empty no-file">
              <Icon name="clip" />
              <h2>{say('new_bill_file_title')}</h2>
              <p class="muted">{say('new_bill_file_body')}</p>
              {chooser}
            </div>
          )
        }
        onSubmit={() => isBusy || task.run(save)}
      >
        {task.failure}
        <div class="actions">
          <button type="submit" class="primary" aria-disabled={isBusy}>
            {say('save')}
          </button>
          <a class="button" href={hrefOf({ list: 'bill' })}>
            {say('cancel')}
          </a>
        </div>
      </BillEditor>
    </div>
  );
}

async function heldFile(archive: ArchiveClient, id: string): Promise<File> {
  const { record, bytes } = (await archive.file(id)) ?? {};
  if (!record || !bytes) throw new Error(say('file_lost'));
  return new File([bytes], `${record.body.name}`);
}

async function readForBill(
  archive: ArchiveClient,
  file: File,
  password: string | undefined,
): Promise<ReadFile> {
  const { readings, pages, notices } = await archive.extract(file, { password });
  const found = readings.find(({ reading }) => reading.type === 'bill');
  const [fault] = notices;
  if (!found && fault && pages.length === 0) throw new Problem(fault.notice);
  const bill = found?.reading.type === 'bill' ? found.reading : undefined;
  // A mail's attachment cannot be drawn from the mail's bytes, so its text stands for it.
  const own =
    found?.part.kind === 'attachment' && !found.inner ? asText(found.pages) : found?.pages;
  const bytes = found?.inner ? new Blob([found.inner.bytes.slice()]) : file;
  return { name: file.name, bytes, pages: own ?? pages, bill };
}

function asText(pages: TextPage[]): TextPage[] {
  return pages.map((page) => ({ ...page, origin: 'markup' }));
}
