import { isProblem, type Page, problem, siteOf } from '../../../kit/index.ts';
import { addressOn, DIGITAL_SUMMARY, orderNumberIn, SUMMARY } from '../shared/addresses.ts';
import { visibleText } from './element-text.ts';
import { copyOfSummary } from './printable-summary.ts';
import { CHALLENGE } from './session.ts';

/** An invoice PDF as it is, or a clean copy of a printable summary. Never a page as it came. */
export async function downloadFileInWorker(page: Page, entry: { fileurl: string }): Promise<Blob> {
  const url = new URL(entry.fileurl, page.url);
  const { bytes, charset } = await download(page, url);
  const text = new TextDecoder(charset).decode(bytes);
  if (/^\s*%PDF-/.test(text)) return new Blob([bytes]);

  const document = new DOMParser().parseFromString(text, 'text/html');
  if (document.querySelector(CHALLENGE)) throw problem('asked_to_sign_in', {});
  const number = orderNumberIn(url);
  const isSummary = number && addressOn([SUMMARY, DIGITAL_SUMMARY], [url], number);
  if (!isSummary || !visibleText(document.body).includes(number))
    throw problem('page_for_file', {});
  return new Blob([copyOfSummary(document, `Amazon ${number}`)]);
}

async function download(
  page: Page,
  url: URL,
): Promise<{ bytes: Uint8Array<ArrayBuffer>; charset?: string }> {
  try {
    const [type = '', base64 = ''] = (await page.downloadFileInWorker({ fileurl: url.href })).split(
      ';base64,',
    );
    return {
      bytes: Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)),
      charset: /charset=(iso-8859-\d+|windows-125\d)/i.exec(type)?.[1],
    };
  } catch (error) {
    // The kit does not back off for a connector's own downloads, so the run stops here.
    const isThrottled = isProblem(error, 'http_status') && error.notice.params.status === 429;
    throw isThrottled ? problem('rate_limited', { site: siteOf(url.href) }) : error;
  }
}
