import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { StoredRecord } from '../../src/archive/database.ts';
import type { Body } from '../../src/model/data-maps.ts';
import { fileReference } from '../../src/model/ids.ts';
import type { Account } from '../../src/model/runs.ts';
import { primaryOf } from '../../src/model/service-types.ts';
import { formatCount, formatMoney, say } from '../shared/format.ts';
import { Icon } from '../shared/icon.tsx';
import { FileView } from './file-view.tsx';
import { History } from './history.tsx';
import { Loaded, loadedValue, useLive } from './live.tsx';
import { presentationOf } from './presentation.tsx';

export function RecordView({ id, closeHref }: { id: string; closeHref: string }): VNode {
  const live = useLive(
    async (db) => {
      const record = await db.records.get(id);
      return { record, account: record && (await db.accounts.get(record.source)) };
    },
    [id],
  );
  const record = loadedValue(live)?.record;
  const title = record && presentationOf(primaryOf(record.type)).title(record.body);

  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  useEffect(() => {
    const closeOnEscape = ({ key }: KeyboardEvent): void => {
      if (key === 'Escape') location.hash = closeHref;
    };
    addEventListener('keydown', closeOnEscape);
    return () => removeEventListener('keydown', closeOnEscape);
  }, [closeHref]);

  return (
    <article class="record" aria-labelledby="record-title">
      <header>
        <h2 id="record-title" ref={heading} tabIndex={-1}>
          {title || say(live ? 'untitled' : 'loading')}
        </h2>
        <a class="button quiet" href={closeHref} aria-label={say('record_close')}>
          <Icon name="close" />
        </a>
      </header>
      <Loaded live={live}>
        {({ record, account }) =>
          record ? (
            <Details record={record} account={account} />
          ) : (
            <p class="alert">{say('record_missing')}</p>
          )
        }
      </Loaded>
    </article>
  );
}

function Details({ record, account }: { record: StoredRecord; account?: Account }): VNode {
  const type = primaryOf(record.type);
  const { body } = record;
  const facts = [
    ...presentationOf(type).facts.map(({ label, show }) => ({ label, value: show(body) })),
    { label: 'field_source' as const, value: account && `${account.site} · ${account.identifier}` },
  ].filter(({ value }) => value);
  return (
    <>
      <dl class="facts">
        {facts.map(({ label, value }) => (
          <div key={label}>
            <dt>{say(label)}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {type === 'bill' && <BillParts bill={body as Body<'bill'>} />}
      {type === 'message' && <MessageParts message={body as Body<'message'>} />}
      {type === 'photo' && <FileView reference={body.file} />}
      {type === 'file' && <FileView reference={fileReference(record.id)} />}
      <History record={record} />
      <details>
        <summary>{say('record_data')}</summary>
        <pre>{JSON.stringify(body, null, 2)}</pre>
      </details>
    </>
  );
}

function BillParts({ bill }: { bill: Body<'bill'> }): VNode {
  const { items = [], currency, invoice, invoicePending } = bill;
  return (
    <>
      {items.length > 0 && (
        <table class="plain">
          <thead>
            <tr>
              <th scope="col">{say('field_items')}</th>
              <th scope="col" class="number">
                {say('field_quantity')}
              </th>
              <th scope="col" class="number">
                {say('field_amount')}
              </th>
            </tr>
          </thead>
          <tbody>
            {items.map(({ name, quantity, amount }, index) => (
              <tr key={index}>
                <td>{name}</td>
                <td class="number">{quantity === undefined ? '' : formatCount(quantity)}</td>
                <td class="number">{formatMoney(amount, currency)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {invoice && <FileView reference={invoice} />}
      {invoicePending && <p class="alert">{say('document_pending_body')}</p>}
    </>
  );
}

function MessageParts({ message }: { message: Body<'message'> }): VNode {
  const { text, attachments = [], original } = message;
  return (
    <>
      {text && (
        <p class="mail-text" dir="auto">
          {text}
        </p>
      )}
      {attachments.length > 0 && (
        <section>
          <h3>{say('attachments')}</h3>
          {attachments.map(({ file }) => (
            <FileView key={file} reference={file} />
          ))}
        </section>
      )}
      {original && (
        <section>
          <h3>{say('original_message')}</h3>
          <FileView reference={original} />
        </section>
      )}
    </>
  );
}
