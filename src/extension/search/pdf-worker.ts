// Gives the text of each PDF that it is sent. PDFs are untrusted, so this worker holds nothing else.

import { getDocumentProxy } from 'unpdf';
import { MAX_INDEXED_LENGTH } from '../../core/search/word-index.ts';

async function textOf(bytes: Blob): Promise<string> {
  const pdf = await getDocumentProxy(new Uint8Array(await bytes.arrayBuffer()), { verbosity: 0 });
  try {
    let text = '';
    for (let number = 1; number <= pdf.numPages && text.length < MAX_INDEXED_LENGTH; number++) {
      const { items } = await (await pdf.getPage(number)).getTextContent();
      for (const item of items) if ('str' in item) text += item.hasEOL ? `${item.str}\n` : item.str;
      text += '\n';
    }
    return text.slice(0, MAX_INDEXED_LENGTH);
  } finally {
    await pdf.loadingTask.destroy();
  }
}

addEventListener('message', async ({ data }) => {
  if (data instanceof Blob) postMessage({ text: await textOf(data).catch(() => '') });
});
