import { Payments } from '../record-parts/payments.tsx';
import type { TypeView } from './type-view.ts';

export const view: TypeView<'transaction'> = {
  Details: ({ record }) => !record.deleted && <Payments record={record} />,
};
