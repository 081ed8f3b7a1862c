// All that a connector may import.

export { type Mail, readMail } from '../formats/mail.ts';
export { readVCard, splitVCards } from '../formats/vcard.ts';
export type { Interception, RequestOptions } from '../messaging/worker-api.ts';
export { parseAmount } from '../model/amounts.ts';
export type { Body } from '../model/data-maps.ts';
export { detectDateOrder, parseDate } from '../model/dates.ts';
export { siteOf } from '../model/ids.ts';
export { isPlainObject, type Json, type JsonObject } from '../model/json.ts';
export { type Money, sumAmounts } from '../model/money.ts';
export { problem } from '../model/notices.ts';
export { squeeze } from '../model/text.ts';
export type { UserData, WorkerEvent } from './connector.ts';
export type { BillEntry, FileEntry, Harvest, RecordEntry } from './harvest.ts';
export type { RunContext } from './launcher.ts';
export type { List, ListPage } from './lists.ts';
export { DETECTED_SITE, type Manifest } from './manifest.ts';
export type { Page } from './page.ts';
export type { Pilot } from './pilot.ts';
