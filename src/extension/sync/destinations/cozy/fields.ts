// Records, as Cozy's doctypes have them.

import type { Composed } from '../../../../core/collections/records.ts';
import type { Body } from '../../../../core/model/data-maps.ts';
import { fileReference } from '../../../../core/model/ids.ts';
import type { JsonObject } from '../../../../core/model/json.ts';
import type { BackedUpAccount } from '../../../../core/model/runs.ts';
import { contactName } from '../../../../core/record-types/contact.ts';
import { FILES } from './cozy-client.ts';
import { fieldOf, objectOf } from './three-way-merge.ts';

/** CouchDB's and Cozy's own, which no site may set, and those that mean something only in Garner. */
const UNSENT =
  /^(?:_|(?:id|cozyMetadata|garner|relationships|trashed|me|invoice|invoicePending|subPath)$)/;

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

/** Cozy's apps show an instant in local time, and noon is the same day in most zones. */
const noonOf = (day: string): string => `${day}T12:00:00.000Z`;

/** `fileId` is the Cozy's id of a bill's invoice. */
export function documentFields({ type, body }: Composed, fileId?: string): JsonObject {
  if (type === 'contact') return contactFields(body);
  if (type === 'identity') return { source: 'connector', ...sendable(body) };
  const { date, amount } = body as Body<'bill'>;
  return {
    ...sendable(body),
    date: noonOf(date),
    ...(amount !== null && amount < 0 && { amount: -amount, isRefund: true }),
    ...(fileId && {
      invoice: fileReference(fileId),
      relationships: { document: { data: { _id: fileId, _type: FILES } } },
    }),
  };
}

function contactFields(body: JsonObject): JsonObject {
  const { name, email, phone, company } = body as Body<'contact'>;
  const fullname = contactName(body as Body<'contact'>);
  const address = email?.[0]?.address;
  const sortedBy = [name?.familyName, name?.givenName].join('') || fullname;
  return sendable({
    displayName: fullname ?? address ?? company ?? phone?.[0]?.number,
    ...body,
    fullname,
    indexes: { byFamilyNameGivenNameEmailCozyUrl: [sortedBy, address].join('').toLowerCase() },
  });
}

export function newCozyMetadata(
  { type }: Composed,
  account: BackedUpAccount | undefined,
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

/** `bill` is the one whose invoice it is. */
export function fileMetadata(
  { body }: Composed,
  account: BackedUpAccount | undefined,
  bill?: Composed,
): JsonObject {
  const own = sendable(objectOf(body.metadata));
  const { date, vendorRef } = (bill?.body ?? {}) as Partial<Body<'bill'>>;
  const given = objectOf(own.qualification);
  const label = given.label ?? (bill && 'other_invoice');
  return sendable({
    contentAuthor: account?.site,
    ...(date && {
      datetime: noonOf(date),
      datetimeLabel: 'issueDate',
      issueDate: noonOf(date),
      invoiceNumber: vendorRef,
    }),
    ...own,
    qualification:
      typeof label === 'string'
        ? { ...fieldOf(QUALIFICATIONS, label), ...given, label }
        : undefined,
  });
}
