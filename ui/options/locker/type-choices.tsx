import type { VNode } from 'preact';
import { isCozyType } from '../../../src/core/model/cozy-link.ts';
import { PRIMARY_TYPES, type PrimaryType } from '../../../src/core/model/service-types.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { say } from '../../components/format.ts';

export type Target = 'locker' | 'cozy';

interface Props {
  target?: Target;
  /** The types that stay in the browser, which are the ones not ticked. */
  kept: PrimaryType[];
  onChange(kept: PrimaryType[]): void;
}

export function TypeChoices({ target = 'locker', kept, onChange }: Props): VNode {
  const types = PRIMARY_TYPES.filter((type) => target === 'locker' || isCozyType(type));
  return (
    <fieldset class="type-choices">
      <legend>{say('locker_types')}</legend>
      <div>
        {types.map((type) => (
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
      <p class="muted">{say(`${target}_types_hint`)}</p>
    </fieldset>
  );
}
