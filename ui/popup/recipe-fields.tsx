import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DateOrder } from '../../src/core/model/dates.ts';
import type { Preview } from '../../src/core/model/recipes.ts';
import { say } from '../components/format.ts';
import type { Choices } from './choices.ts';

interface Props {
  preview: Preview;
  vendor: string;
  order: DateOrder | undefined;
  onChange(change: Choices): void;
}

/** What the person may set of a recipe without pointing at the page. */
export function RecipeFields({ preview, vendor, order, onChange }: Props): VNode {
  const [firstVendor] = useState(vendor);
  return (
    <div class="range">
      <label>
        {say('field_vendor')}
        <input
          defaultValue={firstVendor}
          maxLength={200}
          onInput={({ currentTarget }) => onChange({ vendor: currentTarget.value.trim() })}
        />
      </label>
      {preview.isOrderOpen && (
        <label>
          {say('preview_order')}
          <select
            value={order ?? ''}
            onChange={({ currentTarget }) =>
              onChange({ dateOrder: currentTarget.value as DateOrder })
            }
          >
            {!order && <option value="" disabled />}
            <option value="dmy">{say('preview_order_dmy')}</option>
            <option value="mdy">{say('preview_order_mdy')}</option>
          </select>
        </label>
      )}
    </div>
  );
}
