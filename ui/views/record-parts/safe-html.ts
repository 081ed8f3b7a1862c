import DOMPurify from 'dompurify';
import { COPY_POLICY } from '../../../src/core/formats/files/page-copy-policy.ts';

/** Another's markup without anything that runs, plays or is filled in. */
export function sanitised(html: string): HTMLElement {
  return DOMPurify.sanitize(html, {
    WHOLE_DOCUMENT: true,
    RETURN_DOM: true,
    USE_PROFILES: { html: true },
    FORBID_TAGS: [
      'form',
      'input',
      'button',
      'textarea',
      'select',
      'audio',
      'video',
      'source',
      'track',
      'dialog',
      'template',
    ],
    FORBID_ATTR: ['srcset', 'background', 'poster', 'usemap'],
  }) as HTMLElement;
}

/** For a frame's `srcdoc`. The policy is the second wall: whatever got through, it loads nothing. */
export function frameDocument(root: HTMLElement, style = ''): string {
  const head = `<meta http-equiv="Content-Security-Policy" content="${COPY_POLICY}"><meta http-equiv="x-dns-prefetch-control" content="off">`;
  return `<!doctype html>${head}<style>${style}</style>${root.outerHTML}`;
}
