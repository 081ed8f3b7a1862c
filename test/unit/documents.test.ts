import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { documentReader } from '../../src/core/formats/document-reader.ts';
import {
  bareMime,
  hasSignature,
  mimeOfExtension,
  sniffKind,
} from '../../src/core/formats/files/file-kind.ts';
import { fileReference, IMPORT_SOURCE, recordId } from '../../src/core/model/ids.ts';
import { PICTURE } from '../support/mail-samples.ts';
import { collect, readPersonal } from '../support/personal-files.ts';

const PDF = '%PDF-1.4\n%%EOF\n';
const bytesOf = (text) => Buffer.from(text, 'latin1');

/** A JPEG that holds nothing but the time and the zone in which it was taken. */
function jpegTakenAt(time, zone) {
  const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
  const exif = Buffer.concat([
    bytesOf('Exif\0\0MM'),
    hex('002a 00000008 0001 8769 0004 00000001 0000001a 00000000'),
    hex('0002 9003 0002 00000014 00000038 9011 0002 00000007 0000004c 00000000'),
    bytesOf(`${time}\0${zone}\0`),
  ]);
  return Buffer.concat([hex('ffd8 ffe1 00'), Buffer.of(exif.length + 2), exif, hex('ffd9')]);
}

describe('importing PDFs and images', () => {
  test('a PDF is one file, keyed by its bytes and safely named', async () => {
    const sha256 = createHash('sha256').update(PDF).digest('hex');
    expect((await readPersonal(PDF, 'Pay: 03/2025')).records).toEqual([
      {
        type: 'file',
        key: sha256,
        body: { name: 'Pay_ 03_2025.pdf', mime: 'application/pdf', size: PDF.length, sha256 },
        bytes: new TextEncoder().encode(PDF),
      },
    ]);
  });

  test('an image is a file of its true type and a photo that refers to it', async () => {
    const [file, photo] = (await readPersonal(PICTURE, 'Été.jpg')).records;
    expect(file.body).toMatchObject({ name: 'Été.png', mime: 'image/png' });
    expect(photo).toEqual({
      type: 'photo',
      key: file.key,
      body: {
        title: 'Été',
        date: null,
        file: fileReference(recordId(IMPORT_SOURCE, 'file', file.key)),
      },
    });
  });

  test.each([
    ['2024:07:14 18:30:00', '+02:00', '2024-07-14T16:30:00.000Z'],
    ['2024:07:14 18:30:00', '   :  ', '2024-07-14T18:30:00.000Z'],
    ['0000:00:00 00:00:00', '+02:00', null],
  ])('a photo taken at %s %s is dated %s', async (time, zone, date) => {
    expect((await readPersonal(jpegTakenAt(time, zone))).bodies).toMatchObject([{ date }]);
  });

  test.each([
    ['GIF89a', 'gif'],
    ['RIFF\x10\0\0\0WEBPVP8 ', 'webp'],
    ['\0\0\0\x14ftypavif\0\0\0\0mif1', 'avif'],
    ['\0\0\0\x14ftypheic\0\0\0\0mif1', 'heic'],
    ['\0\0\0\x18ftypmif1\0\0\0\0mif1heic', 'heic'],
  ])('%j begins a picture', async (start, extension) => {
    const name = `a.${extension.toUpperCase()}`;
    expect((await readPersonal(bytesOf(start), name)).records).toMatchObject([
      {
        body: {
          mime: `image/${extension}`,
          name: expect.stringMatching(new RegExp(`^${name}$`, 'i')),
        },
      },
      { body: { title: 'a', date: null } },
    ]);
  });

  test('a file over 200 MB is refused unread, and a film is refused', async () => {
    const read = (file) => collect(documentReader.read(file, {}));
    await expect(read({ size: 201 * 1024 * 1024 })).rejects.toThrow('too_large');
    await expect(read(new File(['\0\0\0\x14ftypmp42'], 'a.jpg'))).rejects.toThrow(
      'not_pdf_or_image',
    );
  });
});

describe('the kind of a file', () => {
  test.each([
    [PDF, 'pdf'],
    [`Warning: line 3\n${PDF}`, 'pdf'],
    [`<html>\n${PDF}`, 'html'],
    ['<!-- a --> <!DOCTYPE html>', 'html'],
    [Buffer.from('\ufeff<p>Sorry', 'utf16le'), 'html'],
    [PICTURE, 'png'],
    ['date,amount', undefined],
    ['', undefined],
  ])('is told from its bytes (%#)', async (content, extension) => {
    expect((await sniffKind(Buffer.from(content)))?.extension).toBe(extension);
  });

  test('media types and extensions are matched in any case', () => {
    expect(bareMime('Application/PDF; charset=UTF-8')).toBe('application/pdf');
    expect(['JPEG', 'exe'].map(mimeOfExtension)).toEqual(['image/jpeg', undefined]);
    expect(['image/png', 'text/csv'].map(hasSignature)).toEqual([true, false]);
  });
});
