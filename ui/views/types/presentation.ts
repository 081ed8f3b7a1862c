// How a record reads in a line, and its facts when it is open.

import type { Composed } from '../../../src/core/collections/records.ts';
import type { Body } from '../../../src/core/model/data-maps.ts';
import type { MessageName } from '../../../src/core/model/locales.ts';
import type { PrimaryType } from '../../../src/core/model/service-types.ts';
import { contactName } from '../../../src/core/record-types/contact.ts';
import { bodyOf } from '../../../src/core/search/summary.ts';
import {
  formatBirthday,
  formatDate,
  formatKind,
  formatMoney,
  formatSize,
} from '../../components/format.ts';

type Text = string | undefined;
type Facts = Partial<Record<MessageName, Text>>;
type Shown = Pick<Composed, 'type' | 'body' | 'deleted' | 'members'>;

interface Presentation<Value> {
  title(body: Value): Text;
  detail(body: Value): Text;
  facts(body: Value): Facts;
}

function lines(values: Text[] | undefined): Text {
  return values?.filter(Boolean).join('\n');
}

const contact: Presentation<Body<'contact'>> = {
  title: (b) => contactName(b) ?? b.company ?? b.email?.[0]?.address ?? b.phone?.[0]?.number,
  detail: (b) => b.email?.[0]?.address,
  facts: (b) => ({
    field_email: lines(b.email?.map(({ address }) => address)),
    field_phone: lines(b.phone?.map(({ number }) => number)),
    field_address: lines(b.address?.map(({ formattedAddress }) => formattedAddress)),
    field_company: b.company,
    field_job: b.jobTitle,
    field_birthday: b.birthday && formatBirthday(b.birthday),
  }),
};

const PRESENTATIONS: { [Type in PrimaryType]: Presentation<Body<Type>> } = {
  document: { title: (b) => b.id, detail: (b) => b.doctype, facts: () => ({}) },
  bill: {
    title: (b) => b.title ?? [b.vendor, b.vendorRef].filter(Boolean).join(' · '),
    detail: (b) => b.items?.map(({ name }) => name).join(', '),
    facts: (b) => ({
      field_vendor: b.title && b.vendor,
      field_date: formatDate(b.date),
      field_original_amount: formatMoney(b.originalAmount, b.currency),
      field_refunded: formatMoney(b.refunded, b.currency),
      field_status: b.status,
    }),
  },
  transaction: {
    title: (b) => b.label,
    detail: (b) => b.account,
    facts: (b) => ({ field_date: formatDate(b.date), field_account: b.account }),
  },
  message: {
    title: (b) => b.subject,
    detail: (b) => b.fromName ?? b.from,
    facts: (b) => ({
      field_from: b.fromName ? `${b.fromName} <${b.from ?? ''}>` : b.from,
      field_to: b.to.join(', '),
      field_cc: b.cc?.join(', '),
      field_date: formatDate(b.date),
    }),
  },
  contact,
  identity: {
    title: (b) => contact.title(b.contact) ?? b.identifier,
    detail: (b) => b.identifier,
    facts: (b) => contact.facts(b.contact),
  },
  file: {
    title: (b) => b.name,
    detail: (b) => formatSize(b.size),
    facts: (b) => ({ field_kind: `${formatKind(b.mime)} (${b.mime})` }),
  },
  link: {
    title: (b) => b.title || b.url,
    detail: (b) => b.url,
    facts: (b) => ({ field_date: formatDate(b.date) }),
  },
  photo: {
    title: (b) => b.title,
    detail: (b) => b.event,
    facts: (b) => ({
      field_date: formatDate(b.date),
      field_event: b.event,
      field_tagged: b.tagged?.join(', '),
    }),
  },
};

/** Bodies were checked against their data map when they were saved. An erased one is empty. */
function present<Part extends keyof Presentation<object>>(
  record: Shown,
  part: Part,
): ReturnType<Presentation<object>[Part]> | undefined {
  const body = bodyOf(record);
  if (Object.keys(body).length === 0) return undefined;
  return (PRESENTATIONS[record.type] as Presentation<object>)[part](body) as never;
}

export function titleOf(record: Shown): Text {
  return present(record, 'title');
}

export function detailOf(record: Shown): Text {
  return present(record, 'detail');
}

export function amountOf(record: Shown): string {
  const { amount, currency, isRefund } = bodyOf(record) as Partial<Body<'bill'>>;
  if (record.type !== 'bill' && record.type !== 'transaction') return '';
  return formatMoney(amount && isRefund ? -Math.abs(amount) : amount, currency);
}

export function factsOf(record: Shown): [MessageName, string][] {
  const { note } = bodyOf(record);
  const facts: Facts = {
    field_amount: amountOf(record),
    ...present(record, 'facts'),
    field_note: typeof note === 'string' ? note : undefined,
  };
  return Object.entries(facts).filter(([, value]) => value) as [MessageName, string][];
}
