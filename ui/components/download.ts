import { problem } from '../../src/core/model/notices.ts';

/** A download reads the address at once; this is only a margin. */
const REVOKE_URL_DELAY = 60_000;

/**
 * Saves a stream as a file. The browser gathers it outside the page's memory, on disk if it is
 * large, and nothing is offered unless the whole of it was made.
 */
export async function download(
  name: string,
  stream: ReadableStream<Uint8Array>,
  onBytes: (total: number) => void,
): Promise<void> {
  let total = 0;
  let failure: unknown;
  const reader = stream.getReader();
  const counted = new ReadableStream({
    async pull(controller) {
      const { done, value } = await reader.read().catch((error: unknown) => {
        // `Response` would replace the cause with "Failed to fetch".
        failure = error;
        throw error;
      });
      if (done) return controller.close();
      total += value.length;
      onBytes(total);
      controller.enqueue(value);
    },
  });
  const blob = await new Response(counted, {
    headers: { 'content-type': 'application/octet-stream' },
  })
    .blob()
    .catch(() => Promise.reject(failure ?? problem('export_no_room', {})));
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), REVOKE_URL_DELAY);
}

export function downloadText(name: string, text: string): Promise<void> {
  return download(name, new Blob([text]).stream(), () => {});
}

export function datedName(stem: string, extension: string): string {
  return `${stem} ${new Date().toLocaleDateString('sv')}.${extension}`;
}
