import type { VNode } from 'preact';
import type { DateOrder } from '../../src/core/model/dates.ts';
import type { Preview } from '../../src/core/model/recipes.ts';
import { Icon } from '../../src/theme/icon.tsx';
import { formatDate, formatMoney, say } from '../components/format.ts';
import { background } from '../shared/background.ts';

interface Props {
  preview: Preview;
  order: DateOrder | undefined;
}

/** The first bills of a page, as they would be saved. */
export function BillPreview({ preview, order }: Props): VNode {
  const { rows, count, hasMore, downloads, looksIn } = preview;
  const hasNumbers = rows.some(({ reference }) => reference);
  return (
    <>
      {count > 0 && (
        <table class="preview">
          <caption class="muted">
            {say(hasMore ? 'preview_count_more' : 'preview_count', { count })}
          </caption>
          <thead>
            <tr>
              <th scope="col">{say('field_date')}</th>
              {hasNumbers && <th scope="col">{say('field_reference')}</th>}
              <th scope="col" class="amount">
                {say('field_amount')}
              </th>
              <th scope="col">
                <span class="visually-hidden">{say('field_document')}</span>
              </th>
            </tr>
          </thead>
          <tbody>
            {rows.map(({ days, reference, amount, currency, hasDocument }, index) => (
              <tr key={index}>
                <td>{formatDate(days[order ?? 'dmy'] ?? days.dmy ?? days.mdy)}</td>
                {hasNumbers && <td class="reference">{reference}</td>}
                <td class="amount">{formatMoney(amount, currency)}</td>
                <td>
                  {hasDocument && (
                    <span role="img" aria-label={say('field_document')}>
                      <Icon name="clip" />
                    </span>
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {looksIn && (
        <p class="muted">
          {looksIn.length > 0
            ? say('preview_looks_in', {
                names: looksIn.map((name) => say('quoted', { name })).join(', '),
              })
            : say('preview_looks')}
        </p>
      )}
      {downloads.length > 0 && (
        <p class="downloads">
          <Icon name="download" />{' '}
          {say('preview_downloads', {
            count: downloads.length,
            names: [...new Set(downloads)].slice(0, 3).join(', '),
          })}
        </p>
      )}
    </>
  );
}

/** The popup makes way for the page, and the service worker opens it again afterwards. */
export function TeachButton({ tabId, label }: { tabId: number; label: string }): VNode {
  async function teach(): Promise<void> {
    await background.teach(tabId);
    close();
  }
  return (
    <button type="button" onClick={teach}>
      {label}
    </button>
  );
}
