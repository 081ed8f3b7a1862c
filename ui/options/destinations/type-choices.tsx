import type { VNode } from 'preact';
import { type ListedType, PRIMARY_TYPES } from '../../../src/core/model/service-types.ts';
import { type DestinationId, offerOf } from '../../../src/extension/client/destination-status.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { say } from '../../components/format.ts';

interface Props {
  id: DestinationId;
  /** The types that may leave the browser. */
  ticked: ListedType[];
  onChange(ticked: ListedType[]): void;
}

export function TypeChoices({ id, ticked, onChange }: Props): VNode {
  const types = PRIMARY_TYPES.filter((type) => offerOf(id).types.includes(type));
  return (
    <fieldset class="type-choices">
      <legend>{say('locker_types')}</legend>
      <div>
        {types.map((type) => (
          <label key={type}>
            <input
              type="checkbox"
              checked={ticked.includes(type)}
              onChange={({ currentTarget }) =>
                onChange(
                  currentTarget.checked
                    ? [...ticked, type]
                    : ticked.filter((other) => other !== type),
                )
              }
            />
            <Icon name={type} />
            {say(`type_${type}`)}
          </label>
        ))}
      </div>
      <p class="muted">{say(`${id}_types_hint`)}</p>
    </fieldset>
  );
}
