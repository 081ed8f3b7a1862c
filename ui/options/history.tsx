import type { VNode } from 'preact';
import type { StoredRecord } from '../../src/archive/database.ts';
import { historyOf } from '../../src/archive/reading.ts';
import type { MessageName } from '../../src/messaging/locale.ts';
import { referencedFileId } from '../../src/model/ids.ts';
import { difference, type Json, type JsonObject } from '../../src/model/json.ts';
import { clip } from '../../src/model/text.ts';
import { formatDate, say } from '../shared/format.ts';
import { Loaded, useLive } from './live.tsx';

const FIELD_LABELS = new Map<string, MessageName>([
  ['address', 'field_address'],
  ['amount', 'field_amount'],
  ['company', 'field_company'],
  ['date', 'field_date'],
  ['email', 'field_email'],
  ['fullname', 'field_name'],
  ['invoice', 'field_document'],
  ['invoicePending', 'document_pending'],
  ['items', 'field_items'],
  ['note', 'field_note'],
  ['originalAmount', 'field_original_amount'],
  ['phone', 'field_phone'],
  ['refunded', 'field_refunded'],
  ['status', 'field_status'],
  ['vendor', 'field_vendor'],
]);

/** Every version of a record, newest first, each with what it changed. */
export function History({ record }: { record: StoredRecord }): VNode {
  const live = useLive((db) => historyOf(db, record), [record.id, record.history.length]);
  return (
    <section>
      <h3>{say('history')}</h3>
      <Loaded live={live}>
        {(entries) => (
          <ol class="history">
            {entries.toReversed().map(({ rev, ref, action, timestamp, body }) => (
              <li key={rev}>
                <strong>{say(`history_${action}`)}</strong>{' '}
                <time class="muted" dateTime={timestamp}>
                  {formatDate(timestamp)}
                </time>
                {action === 'update' && (
                  <Changes
                    before={entries.find((entry) => entry.rev === ref)?.body ?? {}}
                    after={body}
                  />
                )}
              </li>
            ))}
          </ol>
        )}
      </Loaded>
    </section>
  );
}

function Changes({ before, after }: { before: JsonObject; after: JsonObject }): VNode {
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
        {Object.keys(difference(before, after)).map((name) => (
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
  if (value === true) return '✓';
  if (referencedFileId(value)) return say('document_saved');
  if (Array.isArray(value)) return value.map(describe).join('; ');
  return typeof value === 'object' ? Object.values(value).map(describe).join(', ') : `${value}`;
}
