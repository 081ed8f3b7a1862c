// Takes the papers out of the rows that a recipe has matched, and reads them.

import {
  type Notice,
  notice,
  type PaperKind,
  parseAmount,
  type SiteRecipe,
  wordsOf,
} from '../../../../kit/index.ts';
import { isDocument } from '../../shared/page-api.ts';
import { controlsIn } from '../controls/controls.ts';
import { type DocumentLink, findDocumentLink } from '../controls/document-links.ts';
import { countUnknownWords } from '../controls/document-words.ts';
import { type ClassifiedRow, classifyRows } from '../papers/classify-rows.ts';
import type { ListTopic } from '../papers/list-topic.ts';
import { fileLinksIn } from '../papers/paper-links.ts';
import { namingOf } from '../papers/paper-names.ts';
import { cleaned } from '../papers/paper-title.ts';
import { roughDateIn } from '../papers/rough-dates.ts';
import { type Box, encloses, type PageText, textOf } from '../text/page-text.ts';
import type { PageValues, Value } from '../values/find-values.ts';
import { bestCandidate, type FieldMatch } from '../values/row-fields.ts';
import type { MatchedRow } from './match-rows.ts';
import type { BillOnPage } from './read-bills.ts';
import { readDate } from './read-date.ts';

export interface SeparatedRows {
  /** What is left to be read as bills. In a mailbox, an invoice's title may be its only `link`. */
  bills: (MatchedRow & { link?: DocumentLink })[];
  papers: BillOnPage[];
  skipped: Notice[];
}

type TaughtLink = (row: MatchedRow) => DocumentLink | undefined;

export function separatePapers(
  values: PageValues,
  matched: MatchedRow[],
  { lists }: SiteRecipe['recipe'],
  taughtLink: TaughtLink,
): SeparatedRows {
  const { pageText } = values;
  const result: SeparatedRows = { bills: [], papers: [], skipped: [] };
  const boxes = matched.map(({ box }) => box);
  const classified = new Map<Box, [ClassifiedRow, ListTopic]>();
  for (const list of Map.groupBy(matched, ({ list }) => list).values()) {
    const own = list.map(({ box }) => box);
    for (const { topic, rows } of classifyRows(values, own))
      for (const row of rows) classified.set(row.row, [row, topic]);
  }

  for (const match of matched) {
    const { box } = match;
    const [found, topic] = classified.get(box) ?? [];
    if (!found || !topic) {
      result.bills.push(match);
      continue;
    }
    const date = match.date ?? dateIn(values, box);
    if (found.verdict === 'bill') {
      const isBetter = topic.hasPapers && !isDocument(findDocumentLink(pageText, box));
      result.bills.push({ ...match, date, link: isBetter ? found.link : undefined });
      continue;
    }
    const link = taughtLink(match) ?? found.link;
    const days = date ? readDate(values, date.value, boxes) : {};
    const isWanted = found.verdict !== 'general';
    if (!date || !(days.dmy || days.mdy)) {
      if (isWanted && isDocument(link))
        result.skipped.push(
          notice('item_skipped', { item: found.title }, notice('no_issue_date', {})),
        );
      continue;
    }
    const title = fullTitle(pageText, found.title, date.value, topic);
    if (isWanted && !link && hasRefusedTitle(pageText, found)) {
      result.skipped.push(notice('item_skipped', { item: title }, notice('unsafe_link', {})));
      continue;
    }
    const kind = found.verdict === 'general' ? 'other' : found.verdict;
    const files = isWanted ? namedFilesIn(pageText, box, kind) : [];
    for (const file of files.length > 1 ? files : [{ title, kind, link }])
      result.papers.push({
        box,
        fields: [date.value],
        days,
        // These two tell which bill an earlier release took the row for.
        amount: parseAmount(match.amount?.value.text ?? '', pageText)?.amount ?? null,
        reference: match.reference?.value.text,
        currency: null,
        isRefund: false,
        isVoid: false,
        isAmountDue: false,
        isMain: match.list === lists[0],
        link: file.link,
        paper: {
          title: file.title,
          kind: file.kind,
          issuer: found.issuer,
          isLeftOut: !isWanted || !file.link,
        },
      });
  }
  return result;
}

function dateIn(values: PageValues, row: Box): FieldMatch | undefined {
  const value = bestCandidate(values, row, 'date')?.value ?? roughDateIn(values, row);
  return value && { value, label: { name: '', weight: 0, heading: '' }, score: 0, isExact: true };
}

/** A row that is only "March 2025" takes the rest of its title from the list's heading. */
function fullTitle(pageText: PageText, title: string, date: Value, topic: ListTopic): string {
  const printed = textOf(pageText, date).replaceAll('\n', ' ');
  const isPeriod = date.lacks === 'day' || date.weight < -3;
  if (!title) return `${topic.heading.replace(/ ?\b\d{4}\b/, '')} ${printed}`.trim();
  return isPeriod && !title.includes(printed) ? `${title} ${printed}` : title;
}

function hasRefusedTitle(pageText: PageText, { row, box: title }: ClassifiedRow): boolean {
  return controlsIn(pageText, row).some(
    ({ box, isHarmful, element }) =>
      isHarmful && title !== undefined && encloses(box, title) && element.localName === 'a',
  );
}

/** A row may offer several files, each under a name of its own. */
function namedFilesIn(
  pageText: PageText,
  row: Box,
  kind: PaperKind,
): { title: string; kind: PaperKind; link: DocumentLink }[] {
  const named = fileLinksIn(pageText, row).flatMap((link) => {
    const title = cleaned([link.control.text]);
    const naming = namingOf(wordsOf(title));
    const isOwn = naming.kind !== undefined || countUnknownWords(wordsOf(title)) > 0;
    return isOwn && !naming.isGeneral && !link.control.isHidden
      ? [{ title, kind: naming.kind ?? kind, link }]
      : [];
  });
  return [...new Map(named.map((file) => [file.title, file])).values()];
}
