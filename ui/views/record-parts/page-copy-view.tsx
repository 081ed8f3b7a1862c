import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { beginsAsPageCopy } from '../../../src/core/formats/files/page-copy-policy.ts';
import { say } from '../../components/format.ts';
import type { OpenFile } from './use-file.ts';

const MAX_BYTES = 8_000_000;

/** A file may come from another replica, so it is cleaned again whoever seems to have written it. */
async function previewOf(bytes: Blob): Promise<string | undefined> {
  if (bytes.size > MAX_BYTES || !beginsAsPageCopy(await bytes.slice(0, 300).text()))
    return undefined;
  const { frameDocument, sanitised } = await import('./safe-html.ts');
  const root = sanitised(await bytes.text());
  for (const link of root.querySelectorAll('[href]')) link.removeAttribute('href');
  return frameDocument(root);
}

/** A receipt that was kept as a copy of its web page. Any other HTML file is only for download. */
export function PageCopyView({ file, bytes }: OpenFile): VNode | null {
  const [html, setHtml] = useState<string>();
  const frame = useRef<HTMLIFrameElement>(null);
  useEffect(() => {
    previewOf(bytes).then(setHtml, () => setHtml(undefined));
  }, [file.sha256]);
  if (!html) return null;
  return (
    <>
      <div class="file-bar">
        <span class="file-name muted">{say('file_page_copy')}</span>
        <button type="button" onClick={() => frame.current?.contentWindow?.print()}>
          {say('file_print')}
        </button>
      </div>
      {/* Without `allow-scripts` nothing in it runs. The other two let this page print it. */}
      <iframe
        ref={frame}
        class="page-copy"
        title={say('file_preview', { name: file.name })}
        sandbox="allow-same-origin allow-modals"
        srcdoc={html}
      />
    </>
  );
}
