import type { VNode } from 'preact';
import { PRIMARY_TYPES, type PrimaryType } from '../../../src/model/service-types.ts';
import { say } from '../../shared/format.ts';
import { Icon } from '../../shared/icon.tsx';

interface Props {
  /** The types that stay in the browser, which are the ones not ticked. */
  kept: PrimaryType[];
  onChange(kept: PrimaryType[]): void;
}

export function TypeChoices({ kept, onChange }: Props): VNode {
  return (
    <fieldset class="type-choices">
      <legend>{say('locker_types')}</legend>
      <div>
        {PRIMARY_TYPES.map((type) => (
          <label key={type}>
            <input
              type="checkbox"
              checked={!kept.includes(type)}
              onChange={({ currentTarget }) =>
                onChange(
                  currentTarget.checked ? kept.filter((other) => other !== type) : [...kept, type],
                )
              }
            />
            <Icon name={type} />
            {say(`type_${type}`)}
          </label>
        ))}
      </div>
      <p class="muted">{say('locker_types_hint')}</p>
    </fieldset>
  );
}
