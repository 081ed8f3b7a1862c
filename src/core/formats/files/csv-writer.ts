type Cell = string | number | null | undefined;

/** Spreadsheets run a cell that starts so, in quotes or not, and also in the wide forms. */
const FORMULA = /^[\s\p{Cc}]*[-=+@＝＋－＠]|^[\t\r]/u;

/**
 * A table as the lines of a CSV file that a spreadsheet set to `locale` opens as it is.
 * Pass amounts as numbers: a text that starts with a minus is kept from being a formula.
 */
export async function* csvLines(
  columns: string[],
  rows: AsyncIterable<Cell[]>,
  locale: string,
): AsyncGenerator<string> {
  const hasDecimalComma = new Intl.NumberFormat(locale.replace('_', '-'))
    .formatToParts(0.5)
    .some(({ type, value }) => type === 'decimal' && value === ',');
  const digits = new Intl.NumberFormat('en', { useGrouping: false, maximumSignificantDigits: 21 });

  function write(cell: Cell): string {
    if (typeof cell === 'number') {
      const number = Number.isFinite(cell) ? digits.format(cell || 0) : '';
      return hasDecimalComma ? number.replace('.', ',') : number;
    }
    const text = FORMULA.test(cell ?? '') ? `'${cell}` : (cell ?? '');
    // Both separators are quoted, so that no formula starts where the file is cut at the other.
    return /[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }
  const line = (cells: Cell[]): string =>
    `${cells.map(write).join(hasDecimalComma ? ';' : ',')}\r\n`;

  // Without the mark, Excel reads the file in the system's code page.
  yield `\ufeff${line(columns)}`;
  for await (const row of rows) yield line(row);
}
