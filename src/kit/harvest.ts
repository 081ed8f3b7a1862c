import type { Body } from '../core/model/data-maps.ts';
import type { JsonObject } from '../core/model/json.ts';
import type { ListedType } from '../core/model/service-types.ts';
import type { RequestOptions } from '../messaging/worker-api.ts';

/** A web page that stands in for a document, until the site offers a file. */
export interface PageCopy {
  /** The page as `copyPage` writes it. */
  html: string;
  /** Changes with what the document says. A held copy gives way only to one of another edition. */
  edition: string;
}

/** Where a file's bytes come from, and what to call it. Give one of the first four. */
export interface FileSource {
  fileurl?: string;
  dataUri?: string;
  /** Called only if the file is not held. Undefined says that the site has none. */
  download?(): Promise<Blob | PageCopy | undefined>;
  /** Bytes already in hand, such as an attachment. They are kept whatever they are. */
  blob?: Blob;
  requestOptions?: RequestOptions;
  filename?: string;
  /** What the file should be. The name's extension says it otherwise. */
  contentType?: string;
  subPath?: string;
  qualificationLabel?: string;
  fileAttributes?: { metadata?: JsonObject };
  /** Downloads the file again although it is held. */
  forceReplaceFile?: boolean;
  shouldReplaceFile?(held: Body<'file'>): boolean;
}

/** `key` is the site's own lasting name for a thing. The record's id is derived from it. */
export interface FileEntry extends FileSource {
  key: string;
  filename: string;
}

/** A bill and its document. Its key is `key`, else `vendorRef`, else its day and amount. */
export type BillEntry = Body<'bill'> & FileSource & { key?: string };

/** A document that is no bill, such as a pay slip, and its file. */
export type PaperEntry = Body<'paper'> &
  FileSource & {
    key: string;
    /** The key under which the connector may once have saved it as a bill, which it replaces. */
    formerBillKey?: string;
  };

export type RecordType = Exclude<ListedType, 'file'>;

export type RecordEntry = {
  [Type in RecordType]: { type: Type; key: string; body: Body<Type> };
}[RecordType];

/** What one item of a site yields. It is stored in one commit, without any file that failed. */
export interface Harvest {
  bills?: BillEntry[];
  papers?: PaperEntry[];
  files?: FileEntry[];
  records?: RecordEntry[];
}

export interface SaveOptions
  extends Pick<FileSource, 'contentType' | 'subPath' | 'qualificationLabel' | 'shouldReplaceFile'> {
  /** The fields of an entry that make its key, where it has no `key`. */
  fileIdAttributes?: string[];
  /** Accepted as in CliSK. The launcher already knows it. */
  context?: unknown;
}
