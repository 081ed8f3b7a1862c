import type { CollectionRecord, Member } from '../../core/collections/records.ts';
import { COZY_SOURCE, IMPORT_SOURCE } from '../../core/model/ids.ts';
import type { JsonObject } from '../../core/model/json.ts';
import type { LogLine } from '../../core/model/log-lines.ts';
import type { PortableAccount } from '../../core/model/runs.ts';
import { listAccounts } from '../store/accounts.ts';
import { findRecords } from '../store/records.ts';
import type { Tenant } from '../store/schema.ts';

export interface Origin {
  /** The folders, from the root, that its files go in. */
  folders: string[];
  cozyMetadata: JsonObject;
}

/** Where each of some collection lines' records came from, which the lines do not say. */
export async function originsOf(
  tenant: Tenant,
  lines: LogLine[],
): Promise<(line: LogLine) => Origin> {
  const records: CollectionRecord[] = await findRecords(
    tenant,
    lines.map(({ id }) => id),
  );
  const members = new Map(records.flatMap(({ members }) => members.map((it) => [it.id, it])));
  const accounts = lines.length > 0 ? await listAccounts(tenant) : [];
  return ({ via = [], timestamp }) => {
    const member = members.get(via[0] ?? '');
    const account = accounts.find(({ source }) => source === member?.source);
    const cozyMetadata = {
      metadataVersion: 1,
      createdAt: timestamp,
      updatedAt: timestamp,
      createdByApp: member?.type.split('/')[1],
      sourceAccountIdentifier: account?.identifier,
    };
    return { folders: foldersOf(member, account), cozyMetadata };
  };
}

function foldersOf(member: Member | undefined, account: PortableAccount | undefined): string[] {
  if (!member || member.source === COZY_SOURCE) return [];
  if (member.source === IMPORT_SOURCE) return ['Administrative', 'Imports'];
  const named = account ? [account.site, account.identifier] : member.source.split('/').slice(2);
  return ['Administrative', ...named];
}
