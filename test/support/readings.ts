// For testing what becomes of readings, whatever the extractor makes of a page: each document here
// is a PDF with a comment that says what is found in it.

import { fileIdsOf } from '../../src/core/collections/file-references.ts';
import { counterpartId } from '../../src/core/collections/records.ts';
import { readFileAndDocuments } from '../../src/core/extractor/records/read-import.ts';
import { readMail } from '../../src/core/formats/mail/read-mail.ts';
import { IMPORT_SOURCE, recordId } from '../../src/core/model/ids.ts';
import { importRecords } from '../../src/extension/background/import-records.ts';
import { said } from './memory-archive.ts';

export const INVOICE = {
  vendor: 'Volt Energie S.à r.l.',
  vendorRef: 'F-1042',
  date: '2025-03-04',
  amount: 120,
  currency: 'EUR',
  net: 100,
  tax: 20,
};

export const ROW = {
  vendor: 'Volt',
  vendorRef: 'F-1042',
  date: '2025-03-04',
  amount: 120,
  currency: 'EUR',
};

/** Each is a bill's fields, with the names of those in `doubts`, or has `paper` for a paper's. */
export function extractionOf(found, part = { kind: 'file' }) {
  const readings = found.map(({ doubts = [], method = 'pdf', paper, copy: _, ...fields }) => ({
    part,
    method,
    pages: [],
    reading: paper
      ? { type: 'paper', fields: paper }
      : {
          type: 'bill',
          fields,
          places: {},
          doubts: doubts.map((field) => ({ field, reason: 'ambiguous' })),
        },
  }));
  return { readings, pages: [], notices: [] };
}

/** A `copy` among the fields changes the bytes and nothing else, as a shop does at each download. */
export const pdfOf = (...found) => `%PDF-1.4\n%/Page\n%${JSON.stringify(found)}\n%%EOF\n`;

export const mailWith = (pdf, subject = 'Your invoice') =>
  [
    `From: billing@volt.example\nTo: ann@home.example\nSubject: ${subject}`,
    'Date: Tue, 4 Mar 2025 10:00:00 +0000\nContent-Type: multipart/mixed; boundary=b\n',
    '--b\nContent-Type: text/plain\n\nIt is attached.',
    '--b\nContent-Type: application/pdf; name=invoice.pdf\nContent-Transfer-Encoding: base64\n',
    `${Buffer.from(pdf).toString('base64')}\n--b--\n`,
  ].join('\n');

export const commentReader = {
  async extract({ bytes }) {
    const found = (text) => JSON.parse(text.split('\n')[2].slice(1));
    const content = Buffer.from(await new Blob([bytes]).arrayBuffer());
    if (content.toString().startsWith('%PDF')) return extractionOf(found(content.toString()));
    const [attached] = (await readMail(new Uint8Array(content))).attachments;
    const part = { kind: 'attachment', index: 0 };
    return extractionOf(found(Buffer.from(attached.bytes).toString()), part);
  },
};

/** Imports a file as the import page does. `version` makes it the work of another release. */
export async function drop({ archive }, content, { reader = commentReader, version } = {}) {
  const file = new File([content], 'document');
  for await (const { records, readings } of readFileAndDocuments(file, { reader })) {
    if (version) {
      readings.version = version;
      for (const { body } of readings.records) body.readFrom.version = version;
    }
    const imported = records.map((record) => ({
      ...record,
      bytes: record.bytes && new Blob([record.bytes]),
    }));
    await importRecords(archive, imported, [readings]);
    const [main] = records;
    const id = counterpartId(recordId(IMPORT_SOURCE, main.type, main.key));
    return { id, files: fileIdsOf(main.body).map(counterpartId) };
  }
}

/** Saves a site's bill, with its document if one is given, and reads that as after a sync. */
export async function harvest(opened, name, row, pdf, type = 'bill/shop') {
  const file = `file/${type.split('/')[1]}`;
  const invoice = pdf && (await opened.saveFile(`${name}.pdf`, pdf, file, 'application/pdf'));
  await opened.save(said(name, type, { ...row, invoice }));
  await opened.readWaiting(commentReader);
}
