// What is pushed for a record: its fields in Cozy's form, and the metadata that a Cozy expects.

import type { CollectionRecord } from '../../../../core/collections/records.ts';
import { dayToCozy } from '../../../../core/doctypes/days.ts';
import { toCozy } from '../../../../core/doctypes/mapping.ts';
import { fileReference } from '../../../../core/model/ids.ts';
import type { JsonObject } from '../../../../core/model/json.ts';
import type { PortableAccount } from '../../../../core/model/runs.ts';
import { recordType } from '../../../../core/record-types/registry.ts';
import { FILES } from './cozy-client.ts';
import { fieldOf, objectOf } from './three-way-merge.ts';

/** CouchDB's and Cozy's own, which no site may set, and those that mean something only in Garner. */
const UNSENT =
  /^(?:_|(?:id|cozyMetadata|garner|relationships|trashed|me|invoice|invoicePending|invoiceOutdated|subPath)$)/;

const QUALIFICATIONS: Record<string, JsonObject> = {
  other_invoice: { purpose: 'invoice' },
  phone_invoice: { purpose: 'invoice', sourceCategory: 'telecom', sourceSubCategory: 'mobile' },
  isp_invoice: {
    purpose: 'invoice',
    sourceCategory: 'telecom',
    sourceSubCategory: 'internet',
    subjects: ['subscription'],
  },
  energy_invoice: { purpose: 'invoice', sourceCategory: 'energy' },
  other_tax_document: { subjects: ['tax'] },
  bank_statement: { purpose: 'report', sourceCategory: 'bank', subjects: ['history'] },
  pay_sheet: { purpose: 'attestation', sourceCategory: 'employer', subjects: ['work', 'revenues'] },
};

function sendable(body: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(body).filter(
      ([name, value]) => !UNSENT.test(name) && value !== null && value !== undefined,
    ),
  );
}

/** `fileId` is the Cozy's id of a bill's invoice. */
export function documentFields({ type, body }: CollectionRecord, fileId?: string): JsonObject {
  const own = sendable(body);
  const pushed = (recordType(type).cozy?.pushedFields?.(own) ?? own) as JsonObject;
  return {
    ...sendable(toCozy(type, pushed)),
    ...(fileId && {
      invoice: fileReference(fileId),
      relationships: { document: { data: { _id: fileId, _type: FILES } } },
    }),
  };
}

export function newCozyMetadata(
  { type }: CollectionRecord,
  account: PortableAccount | undefined,
): JsonObject {
  const now = new Date().toISOString();
  return {
    metadataVersion: 1,
    createdAt: now,
    updatedAt: now,
    // Cozy has one identity for each login and app, and one login may serve at several sites.
    createdByApp: type === 'identity' && account ? `garner-${account.site}` : 'garner',
    sourceAccountIdentifier: account?.identifier,
  };
}

/** `owner` is the record whose file it is, such as a bill. */
export function fileMetadata(
  { body }: CollectionRecord,
  account: PortableAccount | undefined,
  owner?: CollectionRecord,
): JsonObject {
  const own = sendable(objectOf(body.metadata));
  const described = owner && recordType(owner.type).cozy?.describeFile?.(owner.body);
  const given = objectOf(own.qualification);
  const label = given.label ?? described?.qualification;
  return sendable({
    contentAuthor: account?.site,
    ...(described && {
      datetime: dayToCozy(described.issueDay),
      datetimeLabel: 'issueDate',
      issueDate: dayToCozy(described.issueDay),
      invoiceNumber: described.invoiceNumber,
    }),
    ...own,
    ...(described?.title && { title: described.title }),
    qualification:
      typeof label === 'string'
        ? { ...fieldOf(QUALIFICATIONS, label), ...given, label }
        : undefined,
  });
}
