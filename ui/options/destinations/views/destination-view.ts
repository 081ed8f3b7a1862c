import type { VNode } from 'preact';
import type { Connection, Pending } from '../../../../src/core/model/connections.ts';
import type { MessageName } from '../../../../src/core/model/locales.ts';

export interface AddressProps {
  value: string;
  onChange(value: string): void;
}

/**
 * What the options page shows of one destination, beyond what it shows of all. Its other texts are
 * the messages whose names start with the destination's.
 */
export interface DestinationView<State = unknown> {
  /** The form's inputs. It is given the address, and any other reaches the destination by its `name`. */
  Fields(address: AddressProps): VNode;
  /** Below the form. */
  Help?(): VNode;
  /** In place of "Syncing". */
  busyLabel?: MessageName;
  /** The total, in words. */
  pendingText(pending: Pending): string;
  /** Above the records that were left out. */
  leftOutText?(count: number): string;
  remark?(connection: Connection<State>): string | undefined;
  /** Below the connection, unless the person has to connect again. */
  Details?(props: { connection: Connection<State> }): VNode;
}
