import type { Kysely } from 'kysely';

// Times are milliseconds since 1970, and flags are 0 or 1. JSON is opaque text, since
// PostgreSQL's own JSON type would reorder what was hashed.

/** One person's locker, on a server that may host several. */
export interface InstanceRow {
  id: number;
  host: string;
  /** The first instance also answers on loopback. */
  is_first: number;
  is_blocked: number;
  moved_to: string | null;
  /** Bytes of log and files. */
  quota: number | null;
  used: number;
  head_seq: number;
  head_chain: string;
  /** JSON: a `Summary`. */
  summary: string;
  /** The position up to which payments have been linked. */
  linked_up_to: number;
  /** The position up to which `documents` follows the log. Below 0 until it is first needed. */
  projected: number;
  /** JSON: a `StoredPassphrase`. */
  passphrase: string | null;
  /** JSON: the `TermsOfService`. Here, since every request looks at them. */
  terms: string | null;
  /** The last position written in format 1, whose lines keep the Cozy documents that they gave then. */
  legacy_form_up_to: number | null;
}

/** Consecutive lines of the log, from position `first` to `last`, all of one type and service. */
export interface SegmentRow {
  instance: number;
  first: number;
  last: number;
  type: string;
  /** The slug under `/Me/`. Null for a collection's entries. */
  service: string | null;
  /** JSON Lines. */
  lines: string;
}

/** Copies of a record's fields, as numbers, so that both engines order and compare them alike. */
export interface IndexColumns {
  /** When the record last changed. */
  changed: number;
  date: number | null;
  amount: number | null;
  /** Hashes of the two text fields that its type has indexed, such as a bill's vendor. */
  label1: number | null;
  label2: number | null;
}

/** The current state of one collection record, such as a bill. It is derived from the log. */
export interface RecordRow extends IndexColumns {
  instance: number;
  id: string;
  /** Its type, unless it is deleted. */
  list: string | null;
  /** JSON: what a query needs, which is the id, the type, the sources and the body. */
  face: string;
  /** JSON: its members and revisions. With `face`, it is a `PackedRecord`. */
  rest: string;
}

export interface FileRow {
  instance: number;
  /** Names the bytes in the byte store. Each upload has its own, so none disturbs another. */
  handle: string;
  sha256: string;
  /** In base 64, as Cozy has it. */
  md5: string;
  size: number;
  /**
   * `arriving` is being uploaded, `held` is stored, and `gone` waits for its bytes to be removed.
   * `code` is a service's, which is no record's and does not count against the quota.
   */
  state: 'arriving' | 'held' | 'code' | 'gone';
  stored_at: number;
}

export interface ClientRow {
  instance: number;
  id: string;
  /** JSON: what it registered. */
  metadata: string;
  registration_hash: string;
  secret_salt: string;
  secret_hash: string;
  created_at: number;
  /** Null until the owner has approved it. */
  used_at: number | null;
  refreshed_at: number | null;
  synchronized_at: number | null;
}

export interface SessionRow {
  instance: number;
  /** What apps know it by. */
  id: string;
  /** Of the cookie. */
  hash: string;
  user_agent: string;
  created_at: number;
  seen_at: number;
}

export interface TokenRow {
  instance: number;
  hash: string;
  /** `code` is OAuth's. `entry` is Cozy's session code, which signs in on the consent page. */
  kind: 'access' | 'refresh' | 'code' | 'setup' | 'share' | 'entry' | 'passcode' | 'email';
  client: string | null;
  /** Or a share code's link, an entry's client, a passcode's purpose, or the address to confirm. */
  scope: string;
  /** A code's PKCE challenge, or the hash of a passcode's digits. */
  challenge: string | null;
  expires_at: number | null;
}

export interface WebhookRow {
  instance: number;
  id: string;
  client: string;
  service: string;
  type: string;
  url: string;
  secret: string;
  /** The last position that it has been told of. */
  cursor: number;
  failures: number;
  /** No process may deliver before this: one is doing so, or the last try failed. */
  next_at: number;
  /** Names the turn of the process that is delivering. */
  lease: string;
}

/** A Cozy document as the log has left it. */
export interface DocumentRow {
  instance: number;
  doctype: string;
  id: string;
  /** Its place in the doctype's changes. */
  seq: number;
  deleted: number;
  record: string | null;
  /** JSON: the rest of a `Doc`. */
  state: string;
}

export interface LinkRow {
  instance: number;
  id: string;
  /** JSON: the rest of a `ShareLink`. */
  link: string;
}

export interface DriveRow {
  /** The owner, who holds the files. */
  instance: number;
  id: string;
  /** JSON: the rest of a `Drive`. */
  drive: string;
}

/** Which locker process is seeing to something, and until when that holds unless it says so again. */
export interface Lease {
  /** The process's address and a random word. */
  holder: string | null;
  held_until: number;
}

export interface ServiceRow extends Lease {
  instance: number;
  id: string;
  /** Names its folder, so that one that is installed again under its id starts afresh. */
  key: string;
  /** The handle of its code, unless it comes with Garner. */
  code: string | null;
  /** Goes up with each change that a running process would not know of. */
  revision: number;
  /** JSON: the rest of a `Service`. */
  service: string;
  /** Its latest output. */
  log: string;
}

export interface CredentialsRow {
  instance: number;
  id: string;
  rev: string;
  /** JSON: the fields of an `io.cozy.accounts` that are no secret. */
  fields: string;
  /** The others, encrypted. */
  sealed: string | null;
}

export interface TriggerRow {
  instance: number;
  id: string;
  service: string | null;
  next_at: number | null;
  /** JSON: the rest of a `Trigger`. */
  trigger: string;
}

export interface JobRow extends Lease {
  instance: number;
  id: string;
  service: string | null;
  trigger: string | null;
  state: 'queued' | 'running' | 'done' | 'errored';
  /** Its place among its instance's jobs, whatever the clock does. */
  number: number;
  /** JSON: the rest of a `Job`. */
  job: string;
  log: string;
}

export interface Tables {
  meta: { name: string; value: string };
  instances: InstanceRow;
  log: SegmentRow;
  records: RecordRow;
  /** The number for each key that a record is found by, apart from its id. */
  record_keys: { instance: number; key: number; record: string };
  /** Every record that a member has been merged into, so that an erasure finds all its traces. */
  merges: { instance: number; member: string; record: string };
  files: FileRow;
  /** The members that name some bytes, in any of their revisions. */
  file_uses: { instance: number; sha256: string; member: string };
  /** The bytes themselves, where the database holds them. */
  chunks: { handle: string; number: number; bytes: Buffer };
  accounts: { instance: number; source: string; account: string };
  documents: DocumentRow;
  /** Each document's place in each index of its doctype. */
  document_keys: { instance: number; index: string; key: string; id: string };
  links: LinkRow;
  drives: DriveRow;
  /** The drives of other instances that one has been invited to. */
  memberships: { instance: number; drive: string };
  /** JSON under a name, outside the log. One that expires is left out of backups. */
  settings: { instance: number; name: string; value: string; expires_at: number | null };
  services: ServiceRow;
  credentials: CredentialsRow;
  triggers: TriggerRow;
  jobs: JobRow;
  clients: ClientRow;
  tokens: TokenRow;
  sessions: SessionRow;
  /** The counters of rate limits. */
  attempts: { instance: number; name: string; count: number; reset_at: number };
  webhooks: WebhookRow;
  webhook_origins: { instance: number; origin: string; may_be_private: number };
}

export type Db = Kysely<Tables>;

/** One instance's part of a database, or of a transaction in it. */
export interface Tenant {
  db: Db;
  id: number;
}
