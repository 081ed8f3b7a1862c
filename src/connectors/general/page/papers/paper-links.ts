// Which controls lead to a paper's file. A bill's may not speak of a contract or a certificate,
// and may have only known words. A paper's is often its title, which may say anything.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { isHarmfulCode, leadsToPayment } from '../../shared/harmful-controls.ts';
import { isDocument } from '../../shared/page-api.ts';
import { anyOf } from '../../shared/words.ts';
import { addressWords } from '../controls/addresses.ts';
import { type Control, controlsIn } from '../controls/controls.ts';
import { type DocumentLink, findDocumentLink } from '../controls/document-links.ts';
import { countUnknownWords, DOWNLOAD, OTHER_FORMAT } from '../controls/document-words.ts';
import {
  type Box,
  encloses,
  isInHeaderOrFooter,
  type PageText,
  textOf,
} from '../text/page-text.ts';
import { namingOf } from './paper-names.ts';

const { papers } = PAGE_WORDS;
const PAPER_NAMES = new RegExp(
  anyOf(
    papers.payslips,
    papers.taxNotices,
    papers.bankStatements,
    papers.contracts,
    papers.certificates,
    papers.letters,
  ).source,
  'gu',
);

/** Its address, its markup or a "PDF" in its label promises a file, whatever else that says. */
function isFileLink(control: Control): boolean {
  const { element, url, names, isLarge } = control;
  return (
    url !== undefined &&
    (element.hasAttribute('download') ||
      DOWNLOAD.test(addressWords(control)) ||
      (!isLarge && names.some((name) => /\bpdf\b/.test(name))))
  );
}

/** Asking for a file does no harm, though its title be "Notice of cancellation". */
function isUsable(pageText: PageText, control: Control): boolean {
  const { url, names, isHarmful, doesHarm, isDisabled } = control;
  const path = url ? new URL(url).pathname : '';
  const isPdf = /\.pdf$/i.test(path);
  return (
    !isDisabled &&
    (!isHarmful || (isPdf && !doesHarm)) &&
    (isPdf || !(url && leadsToPayment(url, pageText.url))) &&
    ![wordsOf(/\.(\w+)$/.exec(path)?.[1] ?? ''), ...names].some((name) => OTHER_FORMAT.test(name))
  );
}

/** The links in a box that promise a file, each address once. */
export function fileLinksIn(pageText: PageText, box: Box): DocumentLink[] {
  const controls = controlsIn(pageText, box).filter(
    (control) => isFileLink(control) && isUsable(pageText, control),
  );
  return [...Map.groupBy(controls, ({ url }) => url).values()].map(([control]) => ({
    control: control as Control,
    purpose: 'file',
  }));
}

/** The files that a message or another page of one paper offers. */
export function attachmentsIn(pageText: PageText): DocumentLink[] {
  return fileLinksIn(pageText, pageText.root).filter(
    ({ control }) =>
      !isInHeaderOrFooter(control.box) &&
      !control.element.closest('nav, aside') &&
      !namingOf([...control.names, addressWords(control)].join(' ')).isGeneral,
  );
}

/** `title` is the element that holds the row's title, if no other row is just like it. */
export function findPaperLink(
  pageText: PageText,
  row: Box,
  title: Box | undefined,
): DocumentLink | undefined {
  const asBill = findDocumentLink(pageText, row);
  const files = fileLinksIn(pageText, row);
  const isTitle = ({ box, isHidden }: Control): boolean =>
    title !== undefined && !isHidden && encloses(box, title);
  const file = files.find(({ control }) => isTitle(control));
  if (file || isDocument(asBill) || files[0])
    return file ?? (isDocument(asBill) ? asBill : files[0]);

  const controls = controlsIn(pageText, row).filter((control) => isUsable(pageText, control));
  const named = controls.find(
    ({ names }) =>
      names.some((name) => name.search(PAPER_NAMES) >= 0) &&
      names.every((name) => countUnknownWords(name.replace(PAPER_NAMES, '').trim()) === 0),
  );
  const control = named ?? controls.findLast((each) => isTitle(each) && mayBeTitle(pageText, each));
  if (!control) return asBill;
  return {
    control,
    purpose: control.names.some((name) => DOWNLOAD.test(name)) ? 'file' : 'document',
  };
}

/**
 * "Installation report" reads like an action. It is a title all the same if its address differs only
 * in an id from those that the list's other titles have.
 */
export function findLinkLike(
  pageText: PageText,
  row: Box,
  title: Box | undefined,
  forms: Set<string>,
): DocumentLink | undefined {
  const control = controlsIn(pageText, row).find(
    ({ box, url, text, doesHarm, isDisabled, isHidden }) =>
      title !== undefined &&
      encloses(box, title) &&
      !(doesHarm || isDisabled || isHidden) &&
      (!isHarmfulCode(text) || namingOf(wordsOf(text)).kind === 'letter') &&
      url !== undefined &&
      formOf(url) !== url &&
      forms.has(formOf(url)),
  );
  return control && { control, purpose: 'document' };
}

/** An address without its ids. */
export function formOf(url: string): string {
  const { origin, pathname, search, hash } = new URL(url);
  return origin + `${pathname}${search}${hash}`.replace(/[\da-f]{8}[\da-f-]*|\d+/gi, '*');
}

/** A title is a link within the site, or a button that sends no form. */
function mayBeTitle(pageText: PageText, { element, url }: Control): boolean {
  if (url) return new URL(url).origin === new URL(pageText.url).origin;
  const { form, type } = element as HTMLButtonElement;
  return !element.matches('[href^="mailto:" i], [href^="tel:" i]') && !(form && type === 'submit');
}

/** A link in it promises a file, or its own words say "PDF". */
export function offersFile(pageText: PageText, row: Box): boolean {
  return (
    findDocumentLink(pageText, row)?.purpose === 'file' ||
    fileLinksIn(pageText, row).length > 0 ||
    /\bPDF\b/.test(textOf(pageText, row))
  );
}
