import { byteString } from '../../../src/core/formats/encoding/byte-strings.ts';
import { readMail } from '../../../src/core/formats/mail/read-mail.ts';
import { frameDocument, sanitised } from './safe-html.ts';

const STYLE =
  'body{margin:12px;font:14px/1.5 system-ui,sans-serif;overflow-wrap:anywhere}img{max-width:100%;height:auto}';
const MAX_HTML = 2_000_000;

/** A mail's HTML part as a document that runs nothing and fetches nothing, if it has one. */
export async function safeMailHtml(
  source: Blob,
): Promise<{ html: string; hadRemote: boolean } | undefined> {
  const { html, attachments } = await readMail(new Uint8Array(await source.arrayBuffer()));
  if (!html || html.length > MAX_HTML) return undefined;
  const root = sanitised(html);

  let hadRemote = false;
  for (const image of root.querySelectorAll('img')) {
    const address = image.getAttribute('src') ?? '';
    const inline = attachments.find(
      ({ contentId }) => contentId && address === `cid:${contentId.replace(/^<|>$/g, '')}`,
    );
    if (inline) image.src = `data:${inline.mime};base64,${btoa(byteString(inline.bytes))}`;
    else if (!address.startsWith('data:')) {
      hadRemote = true;
      image.replaceWith(image.alt);
    }
  }
  for (const link of root.querySelectorAll('a')) {
    if (!/^(?:https?|mailto|tel):/i.test(link.getAttribute('href') ?? ''))
      link.removeAttribute('href');
    Object.assign(link, { target: '_blank', rel: 'noreferrer' });
  }
  return { html: frameDocument(root, STYLE), hadRemote };
}
