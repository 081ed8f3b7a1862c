import MailComposer from 'nodemailer/lib/mail-composer/index.js';
import { PDFDocument } from 'pdf-lib';
import { extract } from '../../src/core/extractor/extract.ts';
import { engines } from './engines.ts';

/** What `extract` gives, with each bill as its fields beside its doubts, part and method. */
export async function extracted(content, options = {}) {
  const bytes = new Uint8Array(Buffer.from(content));
  const extraction = await extract({ bytes, name: 'file' }, { engines, ...options });
  const bills = extraction.readings
    .filter(({ reading }) => reading.type === 'bill')
    .map(({ reading, part, method }) => ({
      ...reading.fields,
      doubts: reading.doubts.map(({ field, reason }) => `${field} ${reason}`),
      part: part.index ?? part.kind,
      method,
    }));
  return { ...extraction, bills, codes: extraction.notices.map(({ notice }) => notice.code) };
}

/** A page of lines, in which a tab starts a column. `embedded` maps names to contents. */
export async function pdfOfLines(lines, embedded = {}) {
  const pdf = await PDFDocument.create();
  const page = pdf.addPage();
  for (const [row, line] of lines.entries()) {
    for (const [column, text] of line.split('\t').entries()) {
      page.drawText(text, { x: 50 + 300 * column, y: 780 - 20 * row, size: 11 });
    }
  }
  for (const [name, content] of Object.entries(embedded)) {
    await pdf.attach(new Uint8Array(Buffer.from(content)), name);
  }
  return Buffer.from(await pdf.save());
}

/** A message, from nodemailer's options. Its sender's day is the 14th, and in UTC the 15th. */
export async function mailOf(options) {
  const defaults = { from: 'Fernwood Books <shop@fernwood.example>', to: 'ada@example.org' };
  const built = await new MailComposer({ ...defaults, ...options }).compile().build();
  const date = options.sent ?? 'Fri, 14 Mar 2025 22:30:00 -0800';
  return Buffer.from(built.toString('latin1').replace(/^Date: .*/m, `Date: ${date}`), 'latin1');
}
