// PDFs and pictures that are made as a test needs them.

import { readFileSync } from 'node:fs';
import { PDFDocument, PDFName, PDFString, StandardFonts } from 'pdf-lib';

export const engineFixture = (name) => readFileSync(`test/fixtures/engines/${name}`);

/** What `slip.png` and its copies in other formats say. */
export const SLIP =
  'Harbour Bakery Limited Receipt 4471 2025-03-14 Marzipan loaf 12.40 Total EUR 12.40';

export async function pdfOf(draw, size = [595, 842]) {
  const pdf = await PDFDocument.create();
  const page = pdf.addPage(size);
  const font = await pdf.embedFont(StandardFonts.Helvetica);
  page.setFont(font);
  page.setFontSize(10);
  await draw({ pdf, page, font });
  return pdf.save();
}

/** A PDF of one page that is a picture of the slip, as a scanner makes it. */
export const scannedSlip = (more = () => {}) =>
  pdfOf(
    async (parts) => {
      const picture = await parts.pdf.embedPng(engineFixture('slip.png'));
      parts.page.drawImage(picture, { x: 0, y: 20, width: 200, height: 100 });
      await more(parts);
    },
    [200, 120],
  );

/** Japanese in a font that is not embedded, on one of the character maps that PDF predefines. */
export const japanesePdf = () =>
  pdfOf(({ pdf: { context }, page }) => {
    const BaseFont = 'HeiseiMin-W3';
    const CIDSystemInfo = {
      Registry: PDFString.of('Adobe'),
      Ordering: PDFString.of('Japan1'),
      Supplement: 2,
    };
    const FontDescriptor = { Type: 'FontDescriptor', FontName: BaseFont, Flags: 6 };
    const font = context.obj({
      Type: 'Font',
      Subtype: 'Type0',
      BaseFont,
      Encoding: '90ms-RKSJ-H',
      DescendantFonts: [
        { Type: 'Font', Subtype: 'CIDFontType0', BaseFont, CIDSystemInfo, FontDescriptor },
      ],
    });
    page.node.setFontDictionary(PDFName.of('J'), context.register(font));
    page.node.addContentStream(
      context.register(context.stream('BT /J 12 Tf 50 700 Td <90BF8B818F91> Tj ET')),
    );
  });

export const wordsOf = ({ runs }) => runs.map(({ text }) => text).join(' ');
