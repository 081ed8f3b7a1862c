import { PDFDocument, rgb, StandardFonts } from 'pdf-lib';
import { type Customer, type Invoice, totalCents } from './customers.ts';
import { formatDay, formatMoney } from './format.ts';

const [LEFT, RIGHT] = [56, 539];
const INK = rgb(0.2, 0.22, 0.42);

/** Built at each download, with the time in it, as real shops do. */
export async function invoicePdf(customer: Customer, invoice: Invoice): Promise<Uint8Array> {
  const pdf = await PDFDocument.create();
  pdf.setTitle(`Invoice ${invoice.number}`);
  const regular = await pdf.embedFont(StandardFonts.Helvetica);
  const bold = await pdf.embedFont(StandardFonts.HelveticaBold);
  const page = pdf.addPage([595, 842]);

  let y = 780;
  function line(left: string, right: string, font = regular, size = 12): void {
    page.drawText(left, { x: LEFT, y, font, size, color: INK });
    page.drawText(right, {
      x: RIGHT - font.widthOfTextAtSize(right, size),
      y,
      font,
      size,
      color: INK,
    });
    y -= size * 1.8;
  }
  function rule(): void {
    page.drawLine({ start: { x: LEFT, y }, end: { x: RIGHT, y }, thickness: 0.5, color: INK });
    y -= 26;
  }

  line('Demo shop', `Invoice ${invoice.number}`, bold, 22);
  line(customer.name, formatDay(invoice.date));
  line(customer.address, '');
  rule();
  for (const { name, quantity, cents } of invoice.items)
    line(`${quantity} × ${name}`, formatMoney(cents));
  rule();
  line('Total', formatMoney(totalCents(invoice)), bold, 14);
  return pdf.save();
}
