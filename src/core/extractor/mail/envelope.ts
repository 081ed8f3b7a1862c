// Who sent a mail, when and about what. For a forwarded one, that is what the original says.

import { MAIL_WORDS } from '../../languages/mail/index.ts';
import { parseDate } from '../../model/dates.ts';
import { wordPattern, wordsOf } from '../../model/word-patterns.ts';
import { linesOf, pageBelow } from '../markup/markup-page.ts';
import type { LayoutHints } from '../model/layout.ts';
import type { TextPage } from '../model/page-text.ts';

export type Envelope = NonNullable<LayoutHints['mail']>;

const HEADERS = ['from', 'date', 'subject', 'other'] as const;
const LABELS = HEADERS.map((header) => new RegExp(`^${wordPattern(MAIL_WORDS.headers[header])}$`));
const PREFIX = new RegExp(`^${wordPattern(MAIL_WORDS.headers.prefixes)}$`);
const LABELLED = /^[*[]?([^:：]{1,24})[:：]\*?\s*(.*)$/s;
const ADDRESS = /[^\s<>[\]():"',;]{1,64}@[\w-]+(?:\.[\w-]+)+/;
/** A long header is wrapped. */
const MAX_UNLABELLED = 1;

/** The day as its sender wrote it, in their own time zone. */
export function dayOfHeader(text: string | undefined, hints: LayoutHints): string | undefined {
  for (const options of [{}, { locale: 'en' }, { order: hints.dateOrder }]) {
    try {
      return parseDate(text ?? '', options);
    } catch {
      // The next hint may settle it. If none does, the mail has no day.
    }
  }
  return undefined;
}

/** A forward or a reply is not from the vendor, nor of the bill's day. */
export function ownEnvelope(envelope: Envelope): Envelope {
  const [, prefix = '', subject] = LABELLED.exec(envelope.subject ?? '') ?? [];
  return PREFIX.test(wordsOf(prefix)) ? { subject } : envelope;
}

export interface Original {
  envelope: Envelope;
  page: TextPage;
}

/** The innermost mail that a page quotes under its headers, and what stands below them. */
export function forwardedMail(page: TextPage, hints: LayoutHints): Original | undefined {
  let block: Partial<Record<(typeof HEADERS)[number], string>> = {};
  let found: { headers: typeof block; bottom: number } | undefined;
  let unlabelled = 0;
  for (const { text, bottom } of linesOf(page)) {
    const [, label, value = ''] = LABELLED.exec(text) ?? [];
    const header = label && HEADERS[LABELS.findIndex((pattern) => pattern.test(wordsOf(label)))];
    if (!header) {
      if (++unlabelled > MAX_UNLABELLED) block = {};
      continue;
    }
    // A receipt may itself begin with "Date:" or "From:".
    if (header !== 'other' && block[header] !== undefined) block = {};
    unlabelled = 0;
    block[header] = value;
    // An invoice's own "From", "To" and "Date" have no subject beside them.
    if (block.from && block.date && block.subject !== undefined)
      found = { headers: { ...block }, bottom };
  }
  if (!found) return undefined;
  const { from = '', date, subject } = found.headers;
  const name = from.split(/[<[(]/, 1)[0]?.replace(ADDRESS, '').replace(/["*]/g, '').trim();
  const envelope = {
    from: ADDRESS.exec(from)?.[0],
    fromName: name || undefined,
    subject,
    date: dayOfHeader(date, hints),
  };
  return { envelope: ownEnvelope(envelope), page: pageBelow(page, found.bottom) };
}
