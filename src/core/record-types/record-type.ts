// What a record type declares. The popup loads every declaration, so none of them imports a
// library or a word list: zod, the formatters and the normalisers are handed in where needed.

import type * as z from 'zod';

/** `model/locales.ts` adds the messages' names. The kit's published types have none to import. */
// biome-ignore lint/suspicious/noEmptyInterface: it is merged with another declaration.
export interface Messages {}

type Label = [keyof Messages] extends [never] ? string : keyof Messages;
type Text = string | undefined;

export interface RecordType<
  Name extends string = string,
  Schema extends z.ZodObject = z.ZodObject,
  Doctype extends string = string,
  Body = z.infer<Schema>,
> {
  /** The first half of its service types. It also names its messages, such as `type_bill`. */
  name: Name;
  /** Of the data map. */
  version: number;
  /** The data map, under Cozy's field names where Cozy has the type. */
  schema(fields: FieldSchemas): Schema;
  /** What its `date` holds. A type with a date is listed by it, and any other by name. */
  date?: 'day' | 'instant';
  /** It has an `amount` and a `currency`. */
  hasAmount?: boolean;
  /** The fields that name its files. `attachments.file` is the `file` of each item of a list. */
  fileFields?: string[];
  /** The text fields that the locker indexes. Their values are stored, so never change these. */
  indexes: [string, string?];

  /**
   * Records that share a key may be the same thing, and are merged. Each key starts with a word
   * that no other type uses. Keys are stored, and a name alone is never one.
   */
  mergeKeys?(body: Body, normalise: Normalisers): string[];
  /** How a later copy of an erased record is known and kept out. Its merge keys, unless given. */
  erasureKeys?(body: Body, mergeKeys: string[]): string[];

  search: SearchFields;
  /** What it is sorted by in a list, and what an exported file can be named after. */
  summary(body: Body): { title?: Text; vendor?: unknown; reference?: unknown };
  cozy?: CozyMapping<Doctype, Body>;

  /** An SVG path of strokes on a 24-unit grid. */
  icon: string;
  /** The sidebar shows any other list only once it has a record. */
  isAlwaysListed?: boolean;
  title(body: Body): Text;
  /** A second line, where records of several types are listed together. */
  detail(body: Body, format: Formatters): Text;
  /** What the open record shows, besides its amount, note and tags. */
  facts(body: Body, format: Formatters): Partial<Record<Label, Text>>;
  /** The first opens the record. Without any, a list shows title, detail, date and amount. */
  columns?: ListColumn<Body>[];
  /** The fields of the Edit dialog. */
  editable: EditableField[];
  export: ExportOptions<Body>;
}

/** Infers the type of a body from the schema, for the other functions of the declaration. */
export function defineRecordType<
  const Name extends string,
  Schema extends z.ZodObject,
  const Doctype extends string = never,
>(declaration: RecordType<Name, Schema, Doctype>): RecordType<Name, Schema, Doctype> {
  return declaration;
}

/** zod, and the kinds of field that data maps share. */
export interface FieldSchemas {
  z: Pick<
    typeof z,
    | 'array'
    | 'boolean'
    | 'enum'
    | 'int'
    | 'literal'
    | 'looseObject'
    | 'number'
    | 'object'
    | 'string'
  >;
  line: z.ZodString;
  text: z.ZodString;
  url: z.ZodString;
  /** `YYYY-MM-DD`, which no time zone moves. */
  day: z.ZodISODate;
  instant: z.ZodISODateTime;
  currency: z.ZodString;
  /** `io.cozy.files:<id>`. */
  file: z.ZodString;
  recordId: z.ZodString;
  sha256: z.ZodString;
}

/** Each gives one form to values that differ only in how they are written. */
export interface Normalisers {
  /** Letters and digits alone, without case or accents. */
  compact(text: string): string;
  url(address: string): string;
  /** The last digits of each real number among them. */
  phoneEndings(numbers: string[]): string[];
}

/** Values in the person's language. Each gives an empty text for a missing value. */
export interface Formatters {
  date(date: string | null | undefined): string;
  birthday(birthday: string): string;
  money(amount: number | null | undefined, currency?: string | null): string;
  size(bytes: number): string;
  /** A media type, in a person's words. */
  kind(mime: string): string;
  label(name: Label): string;
}

/** Every field is searched unless it is named here. A field's name means the same in every type. */
export interface SearchFields {
  /** So that "march bill" finds one. In both of the pages' languages, as one index serves either. */
  typeWords?: string;
  /** The fields that name a record, where a match counts for more. */
  boosted?: string[];
  /** Fields that hold nothing a person would type. File fields are never searched. */
  skipped?: string[];
}

/** What is this type's own. src/core/doctypes/mapping.ts converts `date` and `currency` for all. */
export interface CozyMapping<Doctype, Body> {
  /** Without one, all that a Cozy gets is the record's file, as `describeFile` describes it. */
  doctype?: Doctype;
  /** It is sent to a person's Cozy. A locker serves every type that has a doctype. */
  isPushed?: boolean;
  /**
   * Must leave fields that are already in Cozy's form as they are. A locker derives its revisions
   * through this and `fromCozy`, so a change to either needs a step in the locker's format.
   */
  toCozy?(fields: Fields): Fields;
  fromCozy?(fields: Fields): Fields;
  /** Fields that `toCozy` rewrites as one, so that a change to either is a change to both. */
  coupledFields?: [string, string];
  /** What a Cozy's own apps expect besides, in a document that is pushed to it. */
  pushedFields?(body: Body): Fields;
  /** What a record says of its file, for the file's metadata on a Cozy. */
  describeFile?(body: Body): FileDescription;
}

type Fields = Record<string, unknown>;

export interface FileDescription {
  /** A Cozy qualification's label, such as `pay_sheet`. The file's own comes first. */
  qualification: string;
  issueDay: string;
  invoiceNumber?: string;
  title?: string;
}

export interface ListColumn<Body> {
  label: Label;
  /**
   * A cell's text, or one of the cells that all types share. `linked` is a bill's payment or a
   * payment's bill. Leave it out for a cell that only the type's view file draws.
   */
  show?: 'title' | 'detail' | 'date' | 'amount' | 'linked' | BodyReader<Body, Text>;
  sort?: 'date' | 'title' | 'vendor' | 'reference' | 'amount';
  /** `minor` columns give way when there is little room. */
  class?: string;
}

/** Written as a method, so that a declaration for one body counts as a `RecordType`. */
type BodyReader<Body, Value> = { read(body: Body, format: Formatters): Value }['read'];

export interface EditableField {
  name: string;
  label: Label;
  kind?: 'date' | 'number' | 'long' | 'currency' | 'file name';
  /** A list shown one to a line, and the field of each item that is its text. */
  lines?: string;
  /** The values to choose from, with their names. */
  choices?: Record<string, Label>;
  required?: boolean;
}

export type ExportFormat = 'zip' | 'csv' | 'vcf' | 'mbox' | 'jsonl';

export interface ExportOptions<Body> {
  /** The likeliest first. */
  formats: ExportFormat[];
  /** How a ZIP names its files, until the person changes it. */
  filePattern?: string;
  /** A spreadsheet's, before the tags and the note. Without any, those of a mixed list. */
  columns?: ExportColumn<Body>[];
  /** Added since the first release. They come last, so that no column moves under a formula. */
  laterColumns?: ExportColumn<Body>[];
}

export type ExportColumn<Body> = { label: Label } & (
  | /** `email.address` is the `address` of each item of a list. */
  { field: string }
  | {
      value:
        | 'title'
        | 'date'
        | 'amount'
        | 'linked dates'
        | 'linked titles'
        | BodyReader<Body, Text | number>;
    }
);
