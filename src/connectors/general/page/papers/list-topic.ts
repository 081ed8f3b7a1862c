// What the headings around a row say that its list holds.

import { type PaperKind, squeeze, wordsOf } from '../../../../kit/index.ts';
import { memoize } from '../text/memoize.ts';
import {
  type Box,
  encloses,
  firstFrom,
  isInHeaderOrFooter,
  type PageText,
  selfAndAncestors,
  textOf,
} from '../text/page-text.ts';
import { findHeaderRow } from '../values/column-headers.ts';
import type { PageValues } from '../values/find-values.ts';
import { weightOf } from '../values/label-weights.ts';
import { type Naming, namingOf } from './paper-names.ts';

export interface ListTopic {
  /** Both hold for "Invoices and documents". */
  hasBills: boolean;
  hasPapers: boolean;
  isGeneral: boolean;
  sure?: PaperKind;
  kind?: PaperKind;
  /** As printed. */
  heading: string;
}

type Heading = Naming & { text: string; box: Box };

const HEADING =
  'h1, h2, h3, h4, caption, legend, summary, [role="heading"], [role="tab"][aria-selected="true"]';
const MAX_HEADING = 120;

function headingOf(text: string, box: Box): Heading {
  const short = squeeze(text).slice(0, MAX_HEADING);
  return { ...namingOf(wordsOf(short)), text: short, box };
}

function levelOf({ element }: Box): number {
  return Number(
    /^h(\d)$/.exec(element.localName)?.[1] ??
      (element.matches('[role="tab"]') ? 1.5 : element.localName === 'summary' ? 6 : 5),
  );
}

/** Each heading, with those that it stands under. The nearest comes first. */
const outlineOf = memoize((pageText: PageText): { box: Box; path: Heading[] }[] => {
  let open: (Heading & { level: number })[] = [];
  return pageText.boxes
    .filter((box) => box.element.matches(HEADING) && !isInHeaderOrFooter(box))
    .map((box) => {
      const level = levelOf(box);
      const above = open.filter((heading) => heading.level < level);
      open = [{ ...headingOf(textOf(pageText, box), box), level }, ...above];
      return { box, path: open };
    });
});

export function byTopic(values: PageValues, rows: Box[]): [ListTopic, Box[]][] {
  const outline = outlineOf(values.pageText);
  const inRows = new Set(rows);
  // A card's own title says nothing of the next card.
  const above = memoize((heading: (typeof outline)[number]): Heading[] =>
    heading.path.filter(({ box }) => !selfAndAncestors(box).some((each) => inRows.has(each))),
  );
  const topics = new Map<Heading | undefined, ListTopic>();
  const topicked = rows.map((row) => {
    const nearest = outline[firstFrom(outline, ({ box }) => box.index >= row.index) - 1];
    // A summary heads only what is folded under it.
    const path = (nearest ? above(nearest) : []).filter(
      ({ box }) => box.element.localName !== 'summary' || encloses(box.parent ?? box, row),
    );
    const topic = topics.get(path[0]) ?? topicOf(values, path, row);
    topics.set(path[0], topic);
    return { row, topic };
  });
  return [...Map.groupBy(topicked, ({ topic }) => JSON.stringify(topic)).values()].map((group) => [
    group[0]?.topic as ListTopic,
    group.map(({ row }) => row),
  ]);
}

function topicOf(values: PageValues, path: Heading[], first: Box): ListTopic {
  const { pageText } = values;
  const headings = [...path, headingOf(pageText.title, pageText.root)];
  const header = findHeaderRow(values, first);
  const labels = header?.children.map((cell) => wordsOf(textOf(pageText, cell))) ?? [];
  const columns = namingOf(labels.join(' '));
  // A bank's statement has a balance alone. Beside an amount, the balance is a customer's.
  if (columns.sure === 'statement' && labels.some((label) => weightOf('amount', label) > 0))
    columns.sure = undefined;
  // "Contract 4021" may head that contract's invoices, so a mere kind does not settle it.
  const telling = headings.find(
    ({ isBilling, isSection, isGeneral, sure }) => isBilling || isSection || isGeneral || sure,
  );
  const named = headings
    .slice(0, telling && headings.indexOf(telling) + 1)
    .find(({ kind }) => kind);
  const hasBills = Boolean(telling?.isBilling) || columns.isInvoice;
  // A utility's "Statements" are its bills, where the page around them is about billing.
  const isUtility =
    telling?.kind === 'statement' &&
    !telling.sure &&
    headings.slice(0, -1).some(({ isBilling, isSection }) => isBilling && !isSection);
  return {
    hasBills: hasBills || isUtility,
    hasPapers: !isUtility && Boolean(telling?.isSection || telling?.sure || columns.sure),
    isGeneral: Boolean(telling?.isGeneral && !telling.isBilling && !telling.kind),
    sure: hasBills ? undefined : (telling?.sure ?? columns.sure),
    kind: named?.kind,
    heading: (named ?? telling ?? headings[0])?.text ?? '',
  };
}
