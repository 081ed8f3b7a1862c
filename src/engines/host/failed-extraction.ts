import type { Extraction } from '../../core/extractor/model/extraction.ts';
import { noticeOf } from '../../core/model/notices.ts';

export function failedExtraction(error: unknown): Extraction {
  return {
    readings: [],
    pages: [],
    notices: [{ part: { kind: 'file' }, notice: noticeOf(error) }],
  };
}
