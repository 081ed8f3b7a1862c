import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { READING_SOURCE } from '../../../src/core/collections/readings.ts';
import type { Tallies } from '../../../src/core/collections/stored-record.ts';
import { DATED_TYPES } from '../../../src/core/collections/stored-record.ts';
import { IMPORT_SOURCE } from '../../../src/core/model/ids.ts';
import { isFiltered, type View, yearOf } from '../../../src/core/search/view.ts';
import { say } from '../../components/format.ts';
import { useHost } from '../state/host.ts';
import { go, hrefOf } from '../state/route.ts';
import { useSourceName } from '../state/use-source-name.ts';

interface Props {
  view: View;
  tallies: Tallies;
  /** Until they are known this year stands for them, so that the other filters do not move. */
  years: string[] | undefined;
}

export function Filters({ view, tallies, years = [`${new Date().getFullYear()}`] }: Props): VNode {
  const { connectorName } = useHost();
  const nameOf = useSourceName();
  const set = (change: Partial<View>): void => go(hrefOf({ ...view, ...change }), true);

  const typesOf = (source: string): string[] =>
    Object.keys(tallies.sources[source] ?? {}).filter(
      (type) => view.list === 'all' || view.list === 'trash' || type.startsWith(`${view.list}/`),
    );
  const sources = Object.keys(tallies.sources).filter((source) => typesOf(source).length > 0);
  const slugs = sources.flatMap(typesOf).map((type) => type.slice(type.indexOf('/') + 1));
  const accounts = sources.filter(
    (source) => source !== IMPORT_SOURCE && source !== READING_SOURCE,
  );

  const isDated = view.list === 'all' || DATED_TYPES.has(view.list) || view.from || view.to;
  return (
    <div class="filters">
      <FilterSelect
        label={say('filter_source')}
        value={view.source}
        options={slugs}
        nameOf={connectorName}
        onChoose={(source) => set({ source })}
      />
      <FilterSelect
        label={say('field_account')}
        value={view.account}
        options={accounts}
        nameOf={nameOf}
        onChoose={(account) => set({ account })}
      />
      {isDated && (
        <>
          <FilterSelect
            label={say('filter_year')}
            value={yearOf(view)}
            options={years}
            nameOf={String}
            onChoose={(chosen) =>
              set({ from: chosen && `${chosen}-01-01`, to: chosen && `${chosen}-12-31` })
            }
          />
          {(['from', 'to'] as const).map((end) => (
            <DayField
              key={end}
              label={say(`filter_${end}`)}
              day={view[end] ?? ''}
              onChoose={(day) => set({ [end]: day })}
            />
          ))}
        </>
      )}
      {view.list === 'bill' && Boolean(tallies.toReview || view.review) && (
        <label class="tick">
          <input
            type="checkbox"
            checked={Boolean(view.review)}
            onChange={({ currentTarget }) =>
              set({ review: currentTarget.checked ? 'yes' : undefined })
            }
          />
          {say('filter_review')}
        </label>
      )}
      {isFiltered(view) && (
        <a class="button quiet" href={hrefOf({ list: view.list, sort: view.sort })}>
          {say('filter_clear')}
        </a>
      )}
    </div>
  );
}

/** While a date is being typed it is half one and half another, so the address must not write back. */
function DayField({
  label,
  day,
  onChoose,
}: {
  label: string;
  day: string;
  onChoose(day: string): void;
}): VNode {
  const input = useRef<HTMLInputElement>(null);
  /** The days typed here that the address has yet to show. Any other comes from a link or Back. */
  const typed = useRef<string[]>([]);
  useEffect(() => {
    const place = typed.current.indexOf(day);
    typed.current = place < 0 ? [] : typed.current.slice(place + 1);
    if (place < 0 && input.current) input.current.value = day;
  }, [day]);
  function choose({ value, validity }: HTMLInputElement): void {
    if (validity.badInput) return;
    typed.current.push(value);
    onChoose(value);
  }
  return (
    <label>
      {label}
      <input
        ref={input}
        type="date"
        max="9999-12-31"
        onChange={({ currentTarget }) => choose(currentTarget)}
      />
    </label>
  );
}

interface FilterSelectProps {
  label: string;
  value: string | undefined;
  options: string[];
  nameOf(option: string): string;
  onChoose(option: string): void;
}

/** Left out where there is nothing to choose between. */
function FilterSelect({
  label,
  value,
  options,
  nameOf,
  onChoose,
}: FilterSelectProps): VNode | null {
  const all = [...new Set([...options, ...(value ? [value] : [])])];
  if (all.length === 0) return null;
  return (
    <label>
      {label}
      <select value={value ?? ''} onChange={({ currentTarget }) => onChoose(currentTarget.value)}>
        <option value="">{say('filter_any')}</option>
        {all.map((option) => (
          <option key={option} value={option}>
            {nameOf(option)}
          </option>
        ))}
      </select>
    </label>
  );
}
