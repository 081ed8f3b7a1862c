import type { LockerState } from '../../../../src/core/protocol/locker-state.ts';
import { USUAL_PORT } from '../../../../src/core/protocol/server-address.ts';
import { formatDate, say } from '../../../components/format.ts';
import { LockerAccount } from '../../locker/locker-account.tsx';
import { AddressField } from './address-field.tsx';
import type { DestinationView } from './destination-view.ts';

export const view: DestinationView<LockerState> = {
  Fields: (address) => (
    <AddressField {...address} label={say('locker_address')} example="locker.example" />
  ),
  Help: () => (
    <section class="card panel">
      <h2>{say('locker_none_title')}</h2>
      <p class="muted">{say('locker_none_body', { address: `127.0.0.1:${USUAL_PORT}` })}</p>
    </section>
  ),
  pendingText: ({ total, hasMore }) =>
    say(hasMore ? 'locker_many_changes' : 'locker_changes', { count: total }),
  remark: ({ state: { refilledAt } }) =>
    refilledAt && say('locker_refilled', { date: formatDate(refilledAt) }),
  Details: LockerAccount,
};
