import { say } from '../../../components/format.ts';
import { AddressField } from './address-field.tsx';
import type { DestinationView } from './destination-view.ts';

export const view: DestinationView = {
  Fields: (address) => (
    <AddressField {...address} label={say('cozy_address')} example="name.mycozy.cloud" />
  ),
  busyLabel: 'cozy_state_sending',
  pendingText: ({ total }) => say('cozy_records', { count: total }),
  leftOutText: (count) => say('cozy_left_out', { count }),
  remark: () => say('cozy_one_way'),
};
