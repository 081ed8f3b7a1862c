import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Composed } from '../../../src/core/collections/records.ts';
import { listOf } from '../../../src/core/collections/rows.ts';
import type { Body } from '../../../src/core/model/data-maps.ts';
import { fileReference } from '../../../src/core/model/ids.ts';
import { bodyOf } from '../../../src/core/search/summary.ts';
import type { View } from '../../../src/core/search/view.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { formatCount, formatMoney, say } from '../../components/format.ts';
import { Loaded, loadedValue, useArchive } from '../state/live.tsx';
import { go, hrefOf } from '../state/route.ts';
import { factsOf, titleOf } from '../types/presentation.ts';
import { FileView } from './file-view.tsx';
import { History, OverruledEdits } from './history.tsx';
import { MailView } from './mail-view.tsx';
import { Payments } from './payments.tsx';
import { RecordActions } from './record-actions.tsx';
import { Sources } from './record-sources.tsx';
import { Tags } from './tags.tsx';

export function RecordView({ id, view }: { id: string; view: View }): VNode {
  const live = useArchive((archive) => archive.get(id), [id]);
  const found = loadedValue(live);
  const record = found && listOf(found) ? found : undefined;
  const closeHref = hrefOf(view);

  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  useEffect(() => {
    const closeOnEscape = ({ key, target }: KeyboardEvent): void => {
      if (key === 'Escape' && !(target as Element).closest('dialog, input')) go(closeHref);
    };
    addEventListener('keydown', closeOnEscape);
    return () => removeEventListener('keydown', closeOnEscape);
  }, [closeHref]);

  const absence = say(found ? 'record_erased' : 'record_missing');
  return (
    <article class="record" aria-labelledby="record-title">
      <header>
        <h2 id="record-title" ref={heading} tabIndex={-1}>
          {record ? titleOf(record) || say('untitled') : live ? absence : say('loading')}
        </h2>
        <a class="button quiet" href={closeHref} aria-label={say('record_close')}>
          <Icon name="close" />
        </a>
      </header>
      <Loaded live={live}>{() => record && <Details record={record} />}</Loaded>
    </article>
  );
}

function Details({ record }: { record: Composed }): VNode {
  const { type, members, deleted } = record;
  const body = bodyOf(record);
  return (
    <>
      <RecordActions record={record} />
      <dl class="facts">
        {factsOf(record).map(([label, value]) => (
          <div key={label}>
            <dt>{say(label)}</dt>
            <dd>{value}</dd>
          </div>
        ))}
        {type === 'link' && <Address url={`${body.url}`} />}
        {!deleted && <Tags record={record} />}
      </dl>
      {(type === 'bill' || type === 'transaction') && !deleted && <Payments record={record} />}
      {type === 'bill' && <BillParts bill={body as Body<'bill'>} />}
      {type === 'message' && <MailView message={body as Body<'message'>} />}
      {type === 'photo' && <FileView reference={body.file} />}
      {type === 'file' && <FileView reference={fileReference(members[0]?.id ?? '')} />}
      <Sources record={record} />
      <section>
        <h3>{say('history')}</h3>
        <OverruledEdits record={record} />
        <History of="record" id={record.id} />
      </section>
      <details>
        <summary>{say('record_data')}</summary>
        <pre>{JSON.stringify(body, null, 2)}</pre>
      </details>
    </>
  );
}

/** A bookmarklet stays text. */
function Address({ url }: { url: string }): VNode {
  return (
    <div>
      <dt>{say('field_url')}</dt>
      <dd>
        {/^https?:\/\//i.test(url) ? (
          <a href={url} target="_blank" rel="noreferrer">
            {url}
          </a>
        ) : (
          url
        )}
      </dd>
    </div>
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
