import { problem } from '../core/model/notices.ts';

export function toDataUri(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as string);
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

export async function fromDataUri(uri: unknown): Promise<Blob> {
  const isData = typeof uri === 'string' && uri.startsWith('data:');
  const response = isData ? await fetch(uri).catch(() => undefined) : undefined;
  if (!response) throw problem('unreadable', { what: 'data URI' });
  return response.blob();
}
