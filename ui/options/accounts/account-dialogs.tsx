import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Account, accountName, type DayRange } from '../../../src/core/model/runs.ts';
import { Dialog } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { DateRangeSelect } from '../../shared/date-range-select.tsx';
import { siteName } from '../../shared/source-names.ts';

interface RangeProps {
  since: string | undefined;
  onSync(range: DayRange): Promise<void>;
  onClose(): void;
}

export function RangeDialog({ since, onSync, onClose }: RangeProps): VNode {
  const [range, setRange] = useState<DayRange>({ from: since });
  return (
    <Dialog
      title={say('range_title')}
      confirm={{ label: say('sync'), work: () => onSync(range) }}
      onClose={onClose}
    >
      <DateRangeSelect range={range} onChange={setRange} />
      <p class="muted">{say('range_hint')}</p>
    </Dialog>
  );
}

export function RemoveDialog({ account, onClose }: { account: Account; onClose(): void }): VNode {
  const [erases, setErases] = useState(false);
  const name = accountName(account);
  const work = (): Promise<void> => background.removeAccount(account.source, erases);
  return (
    <Dialog
      title={say(name === account.site ? 'remove_title' : 'remove_title_named', {
        name,
        site: siteName(account),
      })}
      confirm={{
        label: say(erases ? 'remove_confirm_erase' : 'remove_confirm'),
        isDangerous: erases,
        work,
      }}
      onClose={onClose}
    >
      <p>{say('remove_body')}</p>
      <div class="choices" role="radiogroup" aria-label={say('remove_choice')}>
        {(['keep', 'erase'] as const).map((choice) => (
          <label key={choice}>
            <input
              type="radio"
              name="records"
              checked={erases === (choice === 'erase')}
              onChange={() => setErases(choice === 'erase')}
            />
            <span>
              {say(`remove_${choice}`)}
              <small class="muted">{say(`remove_${choice}_hint`)}</small>
            </span>
          </label>
        ))}
      </div>
    </Dialog>
  );
}
