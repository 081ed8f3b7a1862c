import { problem } from '../../core/model/notices.ts';
import { MAX_DOCUMENT_MEGABYTES } from './limits.ts';

export function refuseIfTooLarge(byteCount: number): void {
  if (byteCount > MAX_DOCUMENT_MEGABYTES * 1024 * 1024)
    throw problem('too_large', { megabytes: MAX_DOCUMENT_MEGABYTES });
}
