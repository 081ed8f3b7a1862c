import type { Reader } from '../../reader/reader.ts';
import { csv } from '../sheets/csv.ts';
import { htmlTable } from '../sheets/html-table.ts';
import { xlsx } from '../sheets/xlsx.ts';
import { tableReader } from '../table/table-reader.ts';
import { camtReader } from './camt-reader.ts';
import { mt940Reader } from './mt940-reader.ts';
import { ofxReader } from './ofx-reader.ts';
import { qifReader } from './qif-reader.ts';

const htmlReader = tableReader(htmlTable);

/** In the order in which to ask them. */
export const STATEMENT_READERS: Reader[] = [
  tableReader(xlsx),
  ofxReader,
  camtReader,
  mt940Reader,
  qifReader,
  htmlReader,
  tableReader(csv),
];

/** A site that answers a download with one of its pages has not given a statement. */
export const DOWNLOAD_READERS: Reader[] = STATEMENT_READERS.filter(
  (reader) => reader !== htmlReader,
);
