import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { MissingMonth, Spending } from '../../../src/core/collections/bill-totals.ts';
import type { Money } from '../../../src/core/model/money.ts';
import type { SearchResult } from '../../../src/core/search/sort-and-group.ts';
import { formatMoney, formatMonth, locale, say } from '../../components/format.ts';
import { seriesOf } from './spending-series.ts';

const GAPS_SHOWN = 3;
const MONTHS_NAMED = 6;

export function Totals({ totals }: { totals: Money[] }): VNode {
  return (
    <>
      {totals.map(({ amount, currency }) => (
        <span key={currency}>
          {' · '}
          <strong>{formatMoney(amount, currency)}</strong>
        </span>
      ))}
    </>
  );
}

/** Bills whose amounts are in doubt are counted apart from the totals. */
export function ToReview({ found }: { found: SearchResult }): VNode | null {
  const { count, totals } = found.toReview;
  if (count === 0) return null;
  const sums = totals.map(({ amount, currency }) => formatMoney(amount, currency, 'whole'));
  const name = found.totals.length > 0 ? 'totals_and_review' : 'totals_review';
  // A bare figure beside sums of money says nothing, and leaving it out would understate them.
  const isKnown = sums.length > 0 && totals.every(({ currency }) => currency);
  const about = isKnown ? say('totals_about', { sum: sums.join(' + ') }) : '';
  return (
    <>
      {found.totals.length > 0 ? ' ' : ' · '}
      <a class="apart" href="#/review">
        {say(name, { count })}
        {about}
      </a>
    </>
  );
}

/** Holds its place before the search answers, so that the list below does not jump. */
export function BillOverview({ found }: { found: SearchResult | undefined }): VNode {
  const [currency, setCurrency] = useState<string>();
  const all = found?.spending ?? [];
  const spending = all.find((one) => (one.currency ?? '') === currency) ?? all[0];
  return (
    <>
      <section class="card spending" hidden={found && !spending}>
        <header>
          <h2>{say('spending_title')}</h2>
          {all.length > 1 && (
            <select
              aria-label={say('field_currency')}
              value={spending?.currency ?? ''}
              onChange={({ currentTarget }) => setCurrency(currentTarget.value)}
            >
              {all.map((one) => (
                <option key={one.currency} value={one.currency ?? ''}>
                  {one.currency ?? '–'}
                </option>
              ))}
            </select>
          )}
        </header>
        <div class="chart">{spending && <Chart spending={spending} />}</div>
      </section>
      {found && found.gaps.length > 0 && <Gaps gaps={found.gaps} />}
    </>
  );
}

function Chart({ spending }: { spending: Spending }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const element = canvas.current;
    const drawn = import('./spending-chart.ts').then(
      ({ drawSpending }) => element && drawSpending(element, spending),
    );
    return () => void drawn.then((erase) => erase?.());
  }, [JSON.stringify(spending)]);

  const { months, currency } = spending;
  const series = seriesOf(spending);
  return (
    <canvas ref={canvas} key={JSON.stringify(spending)}>
      <table>
        <thead>
          <tr>
            <th scope="col">{say('field_date')}</th>
            {series.map(({ label }) => (
              <th key={label} scope="col">
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {months.map((month, index) => (
            <tr key={month}>
              <th scope="row">{formatMonth(month)}</th>
              {series.map(({ label, amounts }) => (
                <td key={label}>{formatMoney(amounts[index], currency)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </canvas>
  );
}

function Gaps({ gaps }: { gaps: MissingMonth[] }): VNode {
  const vendors = [...Map.groupBy(gaps, ({ vendor }) => vendor)];
  const list = new Intl.ListFormat(locale());
  return (
    <ul class="problems gaps">
      {vendors.slice(0, GAPS_SHOWN).map(([vendor, own]) => {
        const months = list.format(
          own
            .slice(0, MONTHS_NAMED)
            .map(({ month }) => formatMonth(month, 'long'))
            .reverse(),
        );
        return <li key={vendor}>{say('gap', { vendor, months })}</li>;
      })}
      {vendors.length > GAPS_SHOWN && (
        <li>{say('gaps_more', { count: vendors.length - GAPS_SHOWN })}</li>
      )}
    </ul>
  );
}
