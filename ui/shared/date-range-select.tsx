import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DayRange } from '../../src/core/model/runs.ts';
import { say } from '../components/format.ts';

const CHOICES = ['all', 'year', 'two_years', 'custom'] as const;
type Choice = (typeof CHOICES)[number];

interface Props {
  range: DayRange | undefined;
  onChange(range: DayRange): void;
}

function rangeOf(choice: Choice): DayRange {
  const year = new Date().getFullYear() - (choice === 'two_years' ? 1 : 0);
  return choice === 'all' || choice === 'custom' ? {} : { from: `${year}-01-01` };
}

/** Which days a sync should cover. */
export function DateRangeSelect({ range = {}, onChange }: Props): VNode {
  const [choice, setChoice] = useState<Choice>(range.from || range.to ? 'custom' : 'all');
  function choose(chosen: Choice): void {
    setChoice(chosen);
    onChange(rangeOf(chosen));
  }
  return (
    <div class="range">
      <label>
        {say('range_label')}
        <select
          value={choice}
          onChange={({ currentTarget }) => choose(currentTarget.value as Choice)}
        >
          {CHOICES.map((name) => (
            <option key={name} value={name}>
              {say(`range_${name}`)}
            </option>
          ))}
        </select>
      </label>
      {choice === 'custom' &&
        (['from', 'to'] as const).map((end) => (
          <label key={end} class="day">
            {say(`range_${end}`)}
            <input
              type="date"
              value={range[end]}
              min={end === 'to' ? range.from : undefined}
              max="9999-12-31"
              onChange={({ currentTarget }) =>
                onChange({ ...range, [end]: currentTarget.value || undefined })
              }
            />
          </label>
        ))}
    </div>
  );
}
