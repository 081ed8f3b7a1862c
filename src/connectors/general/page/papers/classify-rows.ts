// Whether each row of a list is a bill or a paper. A mailbox holds both, so it goes row by row.

import { type PaperKind, wordsOf } from '../../../../kit/index.ts';
import { NOT_BILLING } from '../../shared/words.ts';
import type { DocumentLink } from '../controls/document-links.ts';
import { canSignOut } from '../controls/sign-out.ts';
import { languagesOf } from '../text/page-language.ts';
import { type Box, textOf } from '../text/page-text.ts';
import { type PageValues, PLAIN_NUMBER } from '../values/find-values.ts';
import { candidatesIn, moneyIn } from '../values/row-fields.ts';
import { byTopic, type ListTopic } from './list-topic.ts';
import { findLinkLike, findPaperLink, formOf, offersFile } from './paper-links.ts';
import { type Naming, namingOf } from './paper-names.ts';
import { type RowTitle, titleOf } from './paper-title.ts';

export interface ClassifiedRow extends RowTitle {
  row: Box;
  /** `general` is no paper of the person's. */
  verdict: PaperKind | 'bill' | 'general';
  /** The row itself says what it is. */
  isNamed: boolean;
  link?: DocumentLink;
}

export interface ClassifiedList {
  topic: ListTopic;
  /** Empty for a plain list of bills. */
  rows: ClassifiedRow[];
}

interface Evidence {
  hasMoney: boolean;
  /** By its title if that tells, and else by its other lines. */
  naming: Naming;
  /** Its title has a number of its own, as that of a contract's invoice has. */
  isNumbered: boolean;
}

/** Rows that look alike may stand under different headings, and are then different lists. */
export function classifyRows(values: PageValues, rows: Box[]): ClassifiedList[] {
  return byTopic(values, rows).map(([topic, own]) =>
    classify(values, isFolder(values, topic, own) ? { ...topic, hasPapers: true } : topic, own),
  );
}

/** Dated files with titles of their own and no sums are papers under any heading, if one is named so. */
function isFolder(values: PageValues, topic: ListTopic, rows: Box[]): boolean {
  const { pageText } = values;
  if (topic.hasBills || topic.hasPapers || topic.isGeneral || rows.length < 2) return false;
  const isFile = (row: Box): boolean =>
    moneyIn(values, row).length === 0 && offersFile(pageText, row);
  if (!rows.every(isFile) || NOT_BILLING.test(wordsOf(topic.heading))) return false;
  const titles = rows.map((row) => titleOf(values, row).title);
  return (
    languagesOf(pageText).length > 0 &&
    new Set(titles).size > rows.length / 2 &&
    titles.some((title) => namingOf(wordsOf(title)).kind) &&
    titles.every((title) => /\p{L}{4}/u.test(title) && !namingOf(wordsOf(title)).isBilling) &&
    canSignOut(pageText)
  );
}

function classify(values: PageValues, topic: ListTopic, rows: Box[]): ClassifiedList {
  const { pageText } = values;
  const hasMoney = (row: Box): boolean =>
    candidatesIn(values, row, 'amount').some(({ value }) => value.weight > PLAIN_NUMBER);
  const mayBePaper = (row: Box): boolean => {
    const isPriced = hasMoney(row);
    if (isPriced && topic.hasBills) return false;
    const { sure, kind } = namingOf(wordsOf(textOf(pageText, row)));
    return Boolean(isPriced ? sure : (kind ?? (!topic.hasBills && topic.kind)));
  };
  if (!topic.hasPapers && !rows.some(mayBePaper)) return { topic, rows: [] };

  const titles = rows.map((row) => titleOf(values, row));
  const evidence = titles.map(({ title, others }, index): Evidence => {
    const namings = [wordsOf(title), ...others].map(namingOf);
    const [own] = namings as [Naming];
    const naming = namings.find(({ kind, isBilling, isGeneral }) => kind || isBilling || isGeneral);
    // "Contract 4021" beside the category "Invoice" is an invoice.
    const isInvoice =
      own.isInvoice ||
      ((!own.kind || /\d{5}/.test(title)) && namings.some((each) => each.isInvoice));
    return {
      hasMoney: hasMoney(rows[index] as Box),
      naming: { ...(naming ?? own), isInvoice, isGeneral: own.isGeneral },
      isNumbered: naming !== own || /\d{3}/.test(title.replace(/\b(?:19|20)\d\d\b/g, '')),
    };
  });
  // Where bills are told by their names, a row that has no name and no amount is none.
  const areBillsNamed = evidence.some(({ naming }) => naming.isInvoice);
  const isPlainPaper =
    areBillsNamed || (!topic.hasBills && evidence.every(({ hasMoney }) => !hasMoney))
      ? topic.hasPapers || (!topic.hasBills && topic.kind !== undefined)
      : topic.hasPapers && evidence.some(({ naming, hasMoney }) => naming.kind && !hasMoney);
  const priced = evidence.filter(({ hasMoney }) => hasMoney);
  const mayQuote = topic.hasPapers && (areBillsNamed || 2 * priced.length < rows.length);
  // The same words on every row, as in "Manage contract", say what a press does.
  const isRepeated = rows.length > 1 && new Set(titles.map(({ title }) => title)).size === 1;
  const boxes = titles.map(({ box }) => (isRepeated ? undefined : box));
  const links = rows.map((row, index) => findPaperLink(pageText, row, boxes[index]));
  const forms = new Set(
    links.flatMap((link) => (link?.control.url ? formOf(link.control.url) : [])),
  );

  return {
    topic,
    rows: rows.map((row, index) => {
      const [title, said] = [titles[index] as RowTitle, evidence[index] as Evidence];
      return {
        ...title,
        row,
        verdict: verdictOf(said, topic, { isPlainPaper, mayQuote }),
        isNamed: said.naming.kind !== undefined || said.naming.isInvoice,
        link: links[index] ?? findLinkLike(pageText, row, boxes[index], forms),
      };
    }),
  };
}

function verdictOf(
  { hasMoney, naming, isNumbered }: Evidence,
  topic: ListTopic,
  { isPlainPaper, mayQuote }: { isPlainPaper: boolean; mayQuote: boolean },
): ClassifiedRow['verdict'] {
  const { sure, kind, isInvoice, isBilling, isGeneral } = naming;
  const isAmongBills = topic.hasBills && !topic.hasPapers;
  if (isInvoice) return 'bill';
  if (hasMoney) {
    // An accountant's invoice may be for a tax return, and a shop's order for a guide to one.
    if (isAmongBills || isBilling) return 'bill';
    // A letter may quote a price. A statement or a tax with an amount is there to be paid.
    const isQuoting = mayQuote && kind !== 'statement' && kind !== 'tax';
    return sure ?? topic.sure ?? (isQuoting && !isNumbered ? kind : undefined) ?? 'bill';
  }
  if (isAmongBills) {
    if (isGeneral) return 'general';
    return sure ?? (kind && kind !== 'statement' && kind !== 'tax' && !isNumbered ? kind : 'bill');
  }
  if (isGeneral || (topic.isGeneral && !kind)) return 'general';
  if (kind === 'statement' && !sure && (isBilling || topic.hasBills)) return 'bill';
  return sure ?? topic.sure ?? kind ?? (isPlainPaper ? (topic.kind ?? 'other') : 'bill');
}
