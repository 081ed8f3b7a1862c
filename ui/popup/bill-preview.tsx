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

/** The question above a preview, which says what was found. */
export function previewTitle({ count, papers, looksIn }: Preview): string {
  if (looksIn) return say('preview_title_look');
  if (count === 0) return say('preview_title_files');
  if (papers === 0) return say('preview_title');
  return say(papers === count ? 'preview_title_papers' : 'preview_title_both');
}

function countsOf({ count, papers, hasMore }: Preview): string {
  if (papers === 0) return say(hasMore ? 'preview_count_more' : 'preview_count', { count });
  const named = say('preview_papers', { count: papers });
  const bills = say('preview_bills', { count: count - papers });
  const what = papers === count ? named : say('preview_both', { bills, papers: named });
  return say(hasMore ? 'preview_found_more' : 'preview_found', { what });
}

/** The first bills and papers of a page, as they would be saved. */
export function BillPreview({ preview, order }: Props): VNode {
  const { rows, count, papers, downloads, looksIn } = preview;
  const hasNumbers = rows.some(({ reference, title }) => reference ?? title);
  const hasBills = count > papers;
  return (
    <>
      {count > 0 && (
        <table class="preview">
          <caption class="muted">{countsOf(preview)}</caption>
          <thead>
            <tr>
              <th scope="col">{say('field_date')}</th>
              {hasNumbers && (
                <th scope="col">{say(papers > 0 ? 'field_title' : 'field_reference')}</th>
              )}
              {hasBills && (
                <th scope="col" class="amount">
                  {say('field_amount')}
                </th>
              )}
              <th scope="col">
                <span class="visually-hidden">{say('field_document')}</span>
              </th>
            </tr>
          </thead>
          <tbody>
            {rows.map(({ days, reference, title, amount, currency, hasDocument }, index) => (
              <tr key={index}>
                <td>{formatDate(days[order ?? 'dmy'] ?? days.dmy ?? days.mdy)}</td>
                {hasNumbers && (
                  <td class="reference" title={title}>
                    {title ?? reference ?? (papers > 0 && say('field_bill'))}
                  </td>
                )}
                {hasBills && <td class="amount">{formatMoney(amount, currency)}</td>}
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
