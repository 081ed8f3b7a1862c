import { Problem, problem } from '../../../model/notices.ts';
import { decodeMarkup } from '../../encoding/text-decoder.ts';
import { openZip } from '../../files/zip.ts';
import { parseXmlTree, type Tag, tagAt, tagsAt, tagsIn, textAt } from '../../xml/xml-tree.ts';
import { spreadsheetSerialDate } from '../statement-dates.ts';
import { MAX_MEGABYTES } from '../statement-text.ts';
import { MAX_COLUMNS, type Row } from '../table/rows.ts';
import type { Sheet, TableFormat } from '../table/table-reader.ts';

/** The name of a ZIP's first entry. A ZIP that merely holds a workbook begins otherwise. */
const FIRST_PART = /^(?:\[Content_Types\]\.xml|_rels\/|docProps\/|xl\/)/;
const FIRST_NAME_AT = 30;
const DAYS_TO_1904 = 1462;
/** The numbers of the built-in formats for dates, those of East Asia included. */
const DATE_FORMAT = /^(?:1[4-7]|22|2[7-9]|3[01]|36|5[0-478])$/;

interface Workbook {
  strings: string[];
  /** By a cell's style. */
  isDate: boolean[];
  daysLater: number;
}

/** An Excel workbook. Each sheet that is shown is read, with the values last saved for formulas. */
export const xlsx: TableFormat = {
  canRead(start) {
    const text = new TextDecoder('latin1').decode(start);
    const isOffice = text.startsWith('PK\x03\x04') && FIRST_PART.test(text.slice(FIRST_NAME_AT));
    return isOffice && /xl\/(?:workbook|worksheets|styles|_rels|theme|shared|drawings)/.test(text);
  },

  async sheets(file) {
    try {
      return await sheetsOf(file);
    } catch (error) {
      throw error instanceof Problem ? error : problem('file_is_workbook', {});
    }
  },
};

async function sheetsOf(file: File): Promise<Sheet[]> {
  const parts = await openZip(file, { checkCrc32: true });
  let unpacked = 0;
  async function part(path: string): Promise<Tag | undefined> {
    const found = parts.get(path);
    if (!found) return undefined;
    unpacked += found.size;
    if (unpacked > MAX_MEGABYTES * 1e6) throw problem('too_large', { megabytes: MAX_MEGABYTES });
    const bytes = await new Response(found.stream()).arrayBuffer();
    return parseXmlTree(decodeMarkup(new Uint8Array(bytes)));
  }

  const book = await part('xl/workbook.xml');
  if (!book) throw problem('file_is_workbook', {});
  const links = tagsIn(await part('xl/_rels/workbook.xml.rels'), 'relationship');
  const paths = new Map(
    links.map(({ attributes: { id, target = '' } = {} }) => [
      id,
      target.startsWith('/') ? target.slice(1) : `xl/${target}`,
    ]),
  );
  const startsIn1904 = /^(?:1|true)$/.test(
    tagsIn(book, 'workbookpr')[0]?.attributes?.date1904 ?? '',
  );
  const workbook: Workbook = {
    strings: tagsIn(await part('xl/sharedStrings.xml'), 'si').map(richText),
    isDate: dateStyles(await part('xl/styles.xml')),
    daysLater: startsIn1904 ? DAYS_TO_1904 : 0,
  };
  const sheets: Sheet[] = [];
  for (const { attributes: { id, state = 'visible' } = {} } of tagsIn(book, 'sheet')) {
    if (state !== 'visible') continue;
    const sheet = await part(paths.get(id) ?? '');
    if (!sheet) throw problem('file_is_workbook', {});
    sheets.push({ rows: rowsOf(sheet, workbook), daysLater: workbook.daysLater });
  }
  return sheets;
}

/** Without the phonetic guides that Japanese text has beside it. */
function richText(tag: Tag | undefined): string {
  return [...tagsAt(tag, 't'), ...tagsAt(tag, 'r/t')]
    .map(({ text }) => text)
    .join('')
    .replace(/_x([\dA-F]{4})_/g, (_, code: string) =>
      String.fromCharCode(Number.parseInt(code, 16)),
    );
}

function dateStyles(styles: Tag | undefined): boolean[] {
  const codes = new Map(
    tagsIn(styles, 'numfmt').map(({ attributes }) => [
      attributes?.numfmtid,
      attributes?.formatcode,
    ]),
  );
  return tagsIn(tagsIn(styles, 'cellxfs')[0], 'xf').map(
    ({ attributes: { numfmtid = '' } = {} }) => {
      const code = codes.get(numfmtid)?.slice(0, 255);
      if (code === undefined) return DATE_FORMAT.test(numfmtid);
      const letters = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '');
      return /[dy]/i.test(letters) && !/[#0]/.test(letters.replace(/s\.0+/i, ''));
    },
  );
}

function rowsOf(sheet: Tag, workbook: Workbook): Row[] {
  let line = 0;
  return tagsIn(sheet, 'row').flatMap((row) => {
    line = Number(row.attributes?.r) || line + 1;
    const cells: string[] = [];
    let index = -1;
    for (const cell of tagsAt(row, 'c')) {
      const letters = /^[A-Z]{1,3}/.exec(cell.attributes?.r ?? '')?.[0];
      index = letters
        ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1
        : index + 1;
      const text = cellText(cell, workbook).trim();
      if (!text) continue;
      if (index >= MAX_COLUMNS) throw problem('too_many_columns', { limit: MAX_COLUMNS });
      cells[index] = text;
    }
    return cells.length > 0 ? { line, cells: Array.from(cells, (cell = '') => cell) } : [];
  });
}

function cellText(cell: Tag, { strings, isDate, daysLater }: Workbook): string {
  const { t: type = 'n', s: style = '0' } = cell.attributes ?? {};
  if (type === 'inlineStr') return richText(tagAt(cell, 'is'));
  const value = textAt(cell, 'v') ?? '';
  if (type === 's') return (value && strings[Number(value)]) || '';
  const number = Number(value);
  if (type !== 'n' || !value || !Number.isFinite(number)) return value;
  // Midnight may be stored as a trace less than the whole day.
  const day = isDate[Number(style)] && spreadsheetSerialDate(`${number + 1e-8}`, daysLater);
  if (day) return day;
  if (/^\d+$/.test(value)) return value;
  // Excel shows 15 figures. A fourth decimal keeps 1.234 from being read as a thousand and more.
  return `${Number(number.toPrecision(15))}`.replace(/\.\d{3}$/, '$&0');
}
