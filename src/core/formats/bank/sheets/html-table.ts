import { Parser } from 'htmlparser2';
import { problem } from '../../../model/notices.ts';
import { squeeze } from '../../../model/text.ts';
import { MAX_DEPTH, MAX_ELEMENTS } from '../../xml/xml-tree.ts';
import { statementText } from '../statement-text.ts';
import { inEnglish } from '../statement-words.ts';
import { MAX_COLUMNS, type Row } from '../table/rows.ts';
import type { TableFormat } from '../table/table-reader.ts';
import { isHeader } from '../table/tables.ts';

const UNSEEN = ['script', 'style', 'title'];
const BREAKS = ['br', 'p', 'div', 'li', 'caption', 'h1', 'h2', 'h3', 'h4', 'table'];
/** Pages nest deeper than statements in XML do. */
const MAX_PAGE_DEPTH = 8 * MAX_DEPTH;

/** What many banks give as `.xls`. A row's line is its number in a spreadsheet program. */
export const htmlTable: TableFormat = {
  canRead: (_, text) =>
    /^\s*</.test(text) && /<table[\s>]/i.test(text) && /<t[dh][\s>]/i.test(text),

  async sheets(file) {
    const { rows, isCut } = rowsIn(await statementText(file));
    // Any page may have a table with dates and figures, so this one has to name its columns.
    if (!rows.some((row) => isHeader({ ...row, cells: row.cells.map(inEnglish) })))
      throw problem('file_is_web_page', {});
    if (isCut) throw problem('statement_cut_short', {});
    return [{ rows }];
  },
};

function rowsIn(html: string): { rows: Row[]; isCut: boolean } {
  const rows: Row[] = [];
  let cells: string[] = [];
  /** By column, how many more rows a cell above takes up. */
  let spans: number[] = [];
  let [text, line, depth, elements, unseen, width] = ['', 0, 0, 0, 0, 0];

  function endCell(): void {
    if (width > 0 || text.trim()) cells.push(squeeze(text));
    for (; width > 1; width--) cells.push('');
    if (cells.length > MAX_COLUMNS) throw problem('too_many_columns', { limit: MAX_COLUMNS });
    [text, width] = ['', 0];
  }
  function endRow(): void {
    endCell();
    if (cells.length > 0) line++;
    if (cells.some(Boolean)) rows.push({ line, cells });
    cells = [];
  }
  function startCell({ colspan, rowspan }: Record<string, string>): void {
    endCell();
    while (spans[cells.length]) cells.push('');
    width = Math.min(Math.max(Number.parseInt(colspan ?? '', 10) || 1, 1), MAX_COLUMNS);
    for (let at = 0; at < width; at++) spans[cells.length + at] = Number(rowspan) || 1;
  }

  const parser = new Parser({
    onopentag(name, attributes) {
      if (++depth > MAX_PAGE_DEPTH) throw problem('nested_too_deep', { limit: MAX_PAGE_DEPTH });
      if (++elements > MAX_ELEMENTS) throw problem('too_many_elements', { limit: MAX_ELEMENTS });
      if (UNSEEN.includes(name)) unseen++;
      else if (name === 'td' || name === 'th') startCell(attributes);
      else if (name === 'tr' || name === 'table') {
        endRow();
        spans = name === 'tr' ? spans.map((left) => Math.max(left - 1, 0)) : [];
      } else if (BREAKS.includes(name)) {
        if (width > 0) text += ' ';
        else endRow();
      }
    },
    onclosetag(name) {
      depth--;
      if (UNSEEN.includes(name)) unseen--;
      else if (name === 'td' || name === 'th') endCell();
      else if (name === 'tr') endRow();
    },
    ontext(part) {
      if (unseen === 0) text += part;
    },
  });
  parser.end(html);
  endRow();
  const end = html.slice(html.toLowerCase().lastIndexOf('<tr'));
  return { rows, isCut: !/<\/(?:table|body|html)/i.test(end) };
}
