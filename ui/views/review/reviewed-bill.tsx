import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { confirmBill, reviewOf } from '../../../src/core/client/bill-review.ts';
import { referencedFile } from '../../../src/core/client/related-records.ts';
import { isManual, isReading } from '../../../src/core/collections/readings.ts';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import { splitFileName } from '../../../src/core/model/file-names.ts';
import { difference, type JsonObject } from '../../../src/core/model/json.ts';
import { doubtsOf, duplicateOf, knownFields } from '../../../src/core/record-types/bill-review.ts';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { FileView } from '../record-parts/file-view.tsx';
import { amountOf } from '../record-parts/presentation.ts';
import { useHost } from '../state/host.ts';
import { type Draft, draftOf, placesOf, valuesOf } from './bill-draft.ts';
import { BillEditor } from './bill-editor.tsx';
import { PossibleDuplicate } from './possible-duplicate.tsx';
import type { Decision } from './review-trail.ts';
import { useDocument } from './use-document.tsx';

interface Props {
  record: CollectionRecord;
  /** What the person had changed before they moved to another bill. */
  drafts: Map<string, Draft>;
  onDecided(decision: Decision): void;
}

export function ReviewedBill({ record, drafts, onDecided }: Props): VNode {
  const { id, body } = record;
  const { archive } = useHost();
  const task = useTask();
  const document = useDocument(id, async (password) => {
    const review = await reviewOf(archive, record, { password });
    const file = await referencedFile(archive, review?.file);
    return review && { ...review, name: `${file?.record.body.name ?? ''}` };
  });
  const doubts = doubtsOf(body);
  const read = useMemo(
    () => draftOf(knownFields(body), document.read?.places ?? {}),
    [record.rev, document.read],
  );
  const [changed, setChanged] = useState(drafts.get(id));
  const draft = changed ?? read;
  // A second press of Enter must not confirm a bill whose document has not been seen.
  const isBusy = task.isBusy || document.isLoading;

  function change(next: Draft): void {
    drafts.set(id, next);
    setChanged(next);
  }

  function decide(work: () => Promise<Decision>): void {
    void task.run(async () => {
      const decision = await work();
      drafts.delete(id);
      onDecided(decision);
    });
  }

  async function confirm(): Promise<Decision> {
    const fields = valuesOf(draft);
    const pages = document.read?.pages;
    const places = placesOf(draft, read, doubts);
    const corrections = difference(valuesOf(read), fields);
    const { learned } = await confirmBill(archive, record, corrections, pages && { pages, places });
    const vendor = `${fields.vendor}`;
    const done = say('review_confirmed', { vendor, amount: amountOf({ ...record, body: fields }) });
    return { id, text: learned ? `${done} ${say('review_learned', { vendor })}` : done };
  }

  async function dismiss(): Promise<Decision> {
    const paper = record.members.every(isReading) ? await asPaper() : undefined;
    await archive.edit([id], { do: 'dismiss' });
    return { id, text: say('review_dismissed'), paper };
  }

  async function asPaper(): Promise<JsonObject> {
    const { vendor: issuer, date, invoice: file } = knownFields(body);
    const name = (await referencedFile(archive, file))?.record.body.name ?? '';
    return { title: splitFileName(`${name}`).stem, issuer, date, kind: 'other', file };
  }

  const twin = duplicateOf(body);
  const file = document.read?.file ?? body.invoice;
  return (
    <BillEditor
      read={read}
      draft={draft}
      onChange={change}
      doubts={doubts}
      isFromSite={record.members.some((member) => !isReading(member) && !isManual(member))}
      kindAnswer={twin && <PossibleDuplicate id={id} otherId={twin} />}
      note={body.needsReview ? undefined : say('review_settled')}
      document={document.shown}
      placeholder={
        <>
          {document.status}
          {!document.isLoading &&
            (file ? <FileView reference={file} /> : <p class="alert">{say('review_no_file')}</p>)}
        </>
      }
      onSubmit={() => isBusy || decide(confirm)}
    >
      {task.failure}
      <div class="actions">
        <button type="submit" class="primary" aria-disabled={isBusy} aria-keyshortcuts="Enter">
          {say('review_confirm')}
        </button>
        <button type="button" onClick={() => task.isBusy || decide(dismiss)}>
          {say('review_dismiss')}
        </button>
      </div>
    </BillEditor>
  );
}
