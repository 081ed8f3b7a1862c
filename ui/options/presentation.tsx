// How each type of record reads: its title, its columns in a list, and its facts when open.

import type { ComponentChildren } from 'preact';
import type { MessageName } from '../../src/messaging/locale.ts';
import type { Body } from '../../src/model/data-maps.ts';
import type { PrimaryType } from '../../src/model/service-types.ts';
import { formatDate, formatMoney, formatSize, say } from '../shared/format.ts';
import { Icon } from '../shared/icon.tsx';

export interface Field<Value> {
  label: MessageName;
  show(body: Value): ComponentChildren;
  /** `minor` columns give way when there is little room. */
  class?: string;
}

export interface Presentation<Value> {
  title(body: Value): string | undefined;
  /** The first column opens the record. */
  columns: Field<Value>[];
  facts: Field<Value>[];
}

function field<Value>(
  label: MessageName,
  show: Field<Value>['show'],
  style?: string,
): Field<Value> {
  return { label, show, class: style };
}

type Dated = { date?: string | null };
type Priced = { amount: number | null; currency?: string | null };
type Contact = Body<'contact'>;

const date = field<Dated>('field_date', (body) => formatDate(body.date), 'date');
const amount = field<Priced>('field_amount', (b) => formatMoney(b.amount, b.currency), 'number');

function lines(values: (string | undefined)[] | undefined): string | undefined {
  return values?.filter(Boolean).join('\n');
}

function nameOf(contact: Contact): string | undefined {
  return contact.fullname ?? contact.company ?? contact.email?.[0]?.address;
}

const contactFacts: Field<Contact>[] = [
  field('field_email', (b) => lines(b.email?.map(({ address }) => address))),
  field('field_phone', (b) => lines(b.phone?.map(({ number }) => number))),
  field('field_address', (b) => lines(b.address?.map(({ formattedAddress }) => formattedAddress))),
  field('field_company', (b) => b.company),
  field('field_job', (b) => b.jobTitle),
  field('field_birthday', (b) => formatDate(b.birthday) || b.birthday),
  field('field_note', (b) => b.note),
];

function documentState({ invoice, invoicePending }: Body<'bill'>): ComponentChildren {
  if (invoicePending) return <span class="pill incomplete">{say('document_pending')}</span>;
  return (
    invoice && (
      <span class="muted">
        <Icon name="file" /> {say('document_saved')}
      </span>
    )
  );
}

function subjectOf({ subject, attachments = [] }: Body<'message'>): ComponentChildren {
  return (
    <>
      {subject || say('untitled')}
      {attachments.length > 0 && (
        <span class="muted">
          {' '}
          <Icon name="clip" />
          <span class="visually-hidden">{say('attachments')}</span>
        </span>
      )}
    </>
  );
}

const PRESENTATIONS: { [Type in PrimaryType]: Presentation<Body<Type>> } = {
  bill: {
    title: (b) => b.title ?? [b.vendor, b.vendorRef].filter(Boolean).join(' · '),
    columns: [
      field('field_vendor', (b) => b.vendor),
      field('field_reference', (b) => b.vendorRef ?? b.title, 'minor'),
      date,
      field('field_document', documentState, 'minor'),
      amount,
    ],
    facts: [
      date,
      amount,
      field('field_original_amount', (b) => formatMoney(b.originalAmount, b.currency)),
      field('field_refunded', (b) => formatMoney(b.refunded, b.currency)),
      field('field_status', (b) => b.status),
    ],
  },
  transaction: {
    title: (b) => b.label,
    columns: [field('field_label', (b) => b.label), date, amount],
    facts: [date, amount, field('field_account', (b) => b.account)],
  },
  message: {
    title: (b) => b.subject,
    columns: [
      field('field_subject', subjectOf, 'wide'),
      field('field_from', (b) => b.fromName ?? b.from, 'minor'),
      field('field_folder', (b) => b.tag?.join(', '), 'minor'),
      date,
    ],
    facts: [
      field('field_from', (b) => (b.fromName ? `${b.fromName} <${b.from ?? ''}>` : b.from)),
      field('field_to', (b) => b.to.join(', ')),
      field('field_cc', (b) => b.cc?.join(', ')),
      date,
      field('field_folder', (b) => b.tag?.join(', ')),
    ],
  },
  contact: {
    title: nameOf,
    columns: [
      field('field_name', nameOf),
      field('field_email', (b) => b.email?.[0]?.address),
      field('field_phone', (b) => b.phone?.[0]?.number, 'minor'),
    ],
    facts: contactFacts,
  },
  identity: {
    title: (b) => nameOf(b.contact) ?? b.identifier,
    columns: [
      field('field_account', (b) => b.identifier),
      field('field_name', (b) => b.contact.fullname),
    ],
    facts: contactFacts.map(({ label, show }) => field(label, (b) => show(b.contact))),
  },
  file: {
    title: (b) => b.name,
    columns: [
      field('field_name', (b) => b.name, 'wide'),
      field('field_kind', (b) => b.mime, 'minor'),
      field('field_size', (b) => formatSize(b.size), 'number'),
    ],
    facts: [field('field_kind', (b) => b.mime)],
  },
  link: {
    title: (b) => b.title ?? b.url,
    columns: [field('field_title', (b) => b.title ?? b.url, 'wide'), date],
    facts: [field('field_url', (b) => b.url), date],
  },
  photo: {
    title: (b) => b.title,
    columns: [field('field_title', (b) => b.title, 'wide'), date],
    facts: [date],
  },
};

/** Bodies were checked against their data map when they were saved. */
export function presentationOf(type: PrimaryType): Presentation<object> {
  return PRESENTATIONS[type] as Presentation<object>;
}
