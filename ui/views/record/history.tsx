import type { VNode } from 'preact';
import type { HistoryKind } from '../../../src/core/client/archive-client.ts';
import { billReference } from '../../../src/core/collections/payment-links.ts';
import {
  type CollectionRecord,
  type Edits,
  isErased,
  type Member,
} from '../../../src/core/collections/records.ts';
import { referencedFileId } from '../../../src/core/model/ids.ts';
import { difference, type Json, type JsonObject } from '../../../src/core/model/json.ts';
import type { MessageName } from '../../../src/core/model/locales.ts';
import type { LogLine } from '../../../src/core/model/log-lines.ts';
import type { RevisionTree } from '../../../src/core/model/revisions.ts';
import { clip } from '../../../src/core/model/text.ts';
import { formatDate, say } from '../../components/format.ts';
import { Loaded, loadedValue, useArchive } from '../state/live.tsx';

const FIELD_LABELS = new Map<string, MessageName>([
  ['address', 'field_address'],
  ['amount', 'field_amount'],
  ['bills', 'field_bill'],
  ['currency', 'field_currency'],
  ['jobTitle', 'field_job'],
  ['label', 'field_label'],
  ['name', 'field_name'],
  ['tag', 'field_tags'],
  ['title', 'field_title'],
  ['url', 'field_url'],
  ['vendorRef', 'field_reference'],
  ['company', 'field_company'],
  ['date', 'field_date'],
  ['deleted', 'history_delete'],
  ['dueDate', 'field_due_date'],
  ['amountDue', 'field_amount_due'],
  ['needsReview', 'review_pill'],
  ['net', 'field_net'],
  ['paymentReference', 'field_payment_reference'],
  ['tax', 'field_tax'],
  ['taxRates', 'field_tax_rates'],
  ['email', 'field_email'],
  ['file', 'field_document'],
  ['filePending', 'document_pending'],
  ['fullname', 'field_name'],
  ['invoice', 'field_document'],
  ['invoiceOutdated', 'document_outdated'],
  ['invoicePending', 'document_pending'],
  ['issuer', 'field_issuer'],
  ['items', 'field_items'],
  ['kind', 'field_kind'],
  ['note', 'field_note'],
  ['originalAmount', 'field_original_amount'],
  ['phone', 'field_phone'],
  ['refunded', 'field_refunded'],
  ['status', 'field_status'],
  ['vendor', 'field_vendor'],
]);

/** The reader's notes to itself. */
const UNSHOWN = new Set(['doubts', 'readFrom']);

/** Every version of a record, newest first, each with what it changed. */
export function History({ of, id }: { of: HistoryKind; id: string }): VNode {
  const live = useArchive((archive) => archive.history(of, id), [of, id]);
  return (
    <Loaded live={live}>
      {(entries) => (
        <ol class="history">
          {entries.toReversed().map((entry) => {
            const before = entries.find(({ rev }) => rev === entry.ref);
            const kind = kindOf(entry, before);
            return (
              <li key={entry.rev}>
                <strong>{say(`history_${kind}`)}</strong>{' '}
                <time class="muted" dateTime={entry.timestamp}>
                  {formatDate(entry.timestamp)}
                </time>
                {before?.action !== 'delete' &&
                  entry.action === 'update' &&
                  !entry.erased &&
                  !before?.erased && <Changes before={before?.body ?? {}} after={entry.body} />}
              </li>
            );
          })}
        </ol>
      )}
    </Loaded>
  );
}

/** Edits that lost to one made at the same time on another replica, each against what it followed. */
export function ConflictingEdits({ record }: { record: CollectionRecord }): VNode | null {
  const members = record.members.filter((member) => member.edits?.conflicts && !isErased(member));
  const live = useArchive(
    (archive) => Promise.all(members.map(({ id }) => archive.history('edits', id))),
    [members.map(({ edits }) => edits?.history)],
  );
  const lost = (loadedValue(live) ?? []).flatMap((entries, index) => {
    const ancestryOf = (rev?: string): LogLine[] => {
      const entry = entries.find((one) => one.rev === rev);
      return entry ? [entry, ...ancestryOf(entry.ref)] : [];
    };
    const { rev, conflicts = [] } = (members[index] as Member).edits as RevisionTree;
    const winning = ancestryOf(rev);
    return conflicts.flatMap((leaf) => {
      const [entry, ...earlier] = ancestryOf(leaf.rev);
      return entry ? { entry, before: earlier.find((one) => winning.includes(one)) } : [];
    });
  });
  if (lost.length === 0) return null;
  return (
    <ol class="history">
      {lost.map(({ entry, before }) => (
        <li key={entry.id + entry.rev}>
          <strong>{say('history_overruled')}</strong>{' '}
          <time class="muted" dateTime={entry.timestamp}>
            {formatDate(entry.timestamp)}
          </time>
          <Changes before={editedFields(before?.body)} after={editedFields(entry.body)} />
        </li>
      ))}
    </ol>
  );
}

function editedFields({ fields, tagsAdded, deleted }: Edits = {}): JsonObject {
  return { ...fields, ...(tagsAdded?.length && { tag: tagsAdded }), deleted };
}

type Kind = LogLine['action'] | 'restore' | 'merge' | 'split' | 'erased';

function kindOf({ action, via = [], erased }: LogLine, before: LogLine | undefined): Kind {
  if (erased) return 'erased';
  if (action === 'delete') return via.length === 0 && before?.via ? 'merge' : 'delete';
  if (before?.action === 'delete') return before.via?.length === 0 ? 'split' : 'restore';
  const gained = via.length - (before?.via?.length ?? 1);
  if (gained > 0) return 'merge';
  return gained < 0 && before?.via ? 'split' : action;
}

function Changes({ before, after }: { before: JsonObject; after: JsonObject }): VNode | null {
  const names = Object.keys(difference(before, after)).filter((name) => !UNSHOWN.has(name));
  if (names.length === 0) return null;
  return (
    <table class="plain">
      <thead>
        <tr>
          <th scope="col">{say('history_field')}</th>
          <th scope="col">{say('history_before')}</th>
          <th scope="col">{say('history_after')}</th>
        </tr>
      </thead>
      <tbody>
        {names.map((name) => (
          <tr key={name}>
            <th scope="row">{labelOf(name)}</th>
            <td class="muted">{clip(describe(before[name]), 300)}</td>
            <td>{clip(describe(after[name]), 300)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function labelOf(name: string): string {
  const label = FIELD_LABELS.get(name);
  return label ? say(label) : name;
}

function describe(value: Json | undefined): string {
  if (value === undefined || value === null) return '–';
  if (value === true || `${value}`.startsWith(billReference(''))) return '✓';
  if (referencedFileId(value)) return say('document_saved');
  if (Array.isArray(value)) return value.map(describe).join('; ');
  return typeof value === 'object' ? Object.values(value).map(describe).join(', ') : `${value}`;
}
