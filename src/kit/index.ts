// All that a connector may import.

export { isWebPage } from '../formats/file-kind.ts';
export { fieldLine } from '../formats/found-records.ts';
export { textOfMarkup } from '../formats/links/bookmark-markup.ts';
export { type Bookmark, bookmarksOf } from '../formats/links/bookmarks.ts';
export { type Mail, readMail } from '../formats/mail.ts';
export { readVCard, splitVCards } from '../formats/vcard.ts';
export type { Interception, RequestOptions, TextResponse } from '../messaging/worker-api.ts';
export { parseAmount } from '../model/amounts.ts';
export { currencyOf } from '../model/currencies.ts';
export type { Body } from '../model/data-maps.ts';
export {
  type DateOrder,
  detectDateOrder,
  instantAt,
  monthNumber,
  parseDate,
} from '../model/dates.ts';
export { shortDigest } from '../model/digest.ts';
export { siteOf } from '../model/ids.ts';
export { isPlainObject, type Json, type JsonObject } from '../model/json.ts';
export { MAX_LINE, MAX_TEXT } from '../model/limits.ts';
export { type Money, minorDigits, sumAmounts } from '../model/money.ts';
export type { Notice } from '../model/notices.ts';
export { endsRun, isProblem, notice, noticeOf, problem } from '../model/notices.ts';
export {
  type Field,
  type ListRecipe,
  type Preview,
  RECIPE_FORMAT,
  type SiteRecipe,
  type Survey,
} from '../model/recipes.ts';
export { clip, fold, plainText, squeeze } from '../model/text.ts';
export { asksForPerson, isSignInAddress } from './challenges.ts';
export type { UserData, WorkerEvent } from './connector.ts';
export { fromDataUri } from './data-uri.ts';
export type { BillEntry, FileEntry, Harvest, RecordEntry } from './harvest.ts';
export { type Fields, fieldsOf, textOf } from './json-fields.ts';
export type { BookmarkNode, Holding, RunContext } from './launcher.ts';
export type { List, ListPage } from './lists.ts';
export { DETECTED_SITE, type Manifest } from './manifest.ts';
export type { Notes } from './notes.ts';
export type { Page, Rows } from './page.ts';
export type { Pilot } from './pilot.ts';
export { isRefusal, type Traffic } from './traffic.ts';
