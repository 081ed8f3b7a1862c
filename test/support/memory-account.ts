import { recordId } from '../../src/core/model/ids.ts';
import { addAccounts } from '../../src/extension/archive/accounts.ts';
import { recordOfMember } from '../../src/extension/archive/lookups.ts';
import { AccountNotes } from '../../src/extension/runner/save/account-notes.ts';
import { memoryArchive } from './memory-archive.ts';

/** One account of an archive that is held in memory. */
export async function memoryAccount(opened = memoryArchive(), name = 'ann') {
  const { db, archive, curator } = opened;
  const source = `connector://shop/${name}`;
  await addAccounts(db, [{ source, connector: 'shop', site: 'shop.test', identifier: name }]);
  const idOf = (key) => recordId(source, 'bill', key);
  return {
    ...opened,
    source,
    /** As a new run has them. */
    notes: (signal = new AbortController().signal) => new AccountNotes(archive, source, signal),

    saveBill(key) {
      const body = { vendor: 'Shop', vendorRef: key, date: '2025-03-15', amount: 30 };
      return opened.save({ id: idOf(key), type: 'bill/shop', source, body });
    },

    async eraseBill(key) {
      const { id } = await recordOfMember(db, idOf(key));
      for (const step of ['delete', 'erase']) await curator.apply([id], { do: step });
    },
  };
}
