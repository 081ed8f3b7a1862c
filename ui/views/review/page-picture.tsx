import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { TextPage } from '../../../src/core/extractor/model/page-text.ts';
import { isProblem } from '../../../src/core/model/notices.ts';
import { say } from '../../components/format.ts';

/** Pages are drawn in steps of this many pixels, so that a small change of size draws nothing. */
const WIDTH_STEP = 600;
const MAX_WIDTH = 3000;

interface Props {
  page: TextPage;
  zoom: number;
  /** Left out for a page that has no picture, as a mail's body has none. */
  draw?(width: number): Promise<Blob>;
  onFailed?(error: unknown): void;
}

/**
 * A page, drawn only while it is near the viewport. Its text stands in until the picture comes, or
 * if none can, and is what a screen reader reads.
 */
export function PagePicture({ page, zoom, draw, onFailed }: Props): VNode {
  const element = useRef<HTMLDivElement>(null);
  const [isNear, setNear] = useState(false);
  const [url, setUrl] = useState<string>();
  const [failure, setFailure] = useState<unknown>();

  useEffect(() => {
    const observer = new IntersectionObserver(
      (entries) => setNear(Boolean(entries.at(-1)?.isIntersecting)),
      { root: element.current?.closest('.sheets'), rootMargin: '100%' },
    );
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);

  useEffect(() => {
    if (!isNear || !draw) return setUrl(undefined);
    let isCurrent = true;
    const pixels = (element.current?.clientWidth ?? 0) * devicePixelRatio;
    draw(Math.min((Math.floor(pixels / WIDTH_STEP) + 1) * WIDTH_STEP, MAX_WIDTH)).then(
      (picture) => isCurrent && setUrl(URL.createObjectURL(picture)),
      (error: unknown) => {
        if (!isCurrent) return;
        setFailure(error);
        onFailed?.(error);
      },
    );
    return () => {
      isCurrent = false;
    };
  }, [isNear, zoom, page]);
  useEffect(() => () => url && URL.revokeObjectURL(url), [url]);

  return (
    <div class="picture" ref={element}>
      {isNear && (
        <svg viewBox={`0 0 ${page.width} ${page.height}`} role="none">
          {page.runs.map(({ text, x, y, width, height, isBold }, index) => (
            <text
              key={index}
              x={x}
              y={y + 0.8 * height}
              font-size={0.9 * height}
              font-weight={isBold ? 700 : undefined}
              textLength={width}
              lengthAdjust="spacingAndGlyphs"
            >
              {text}
            </text>
          ))}
        </svg>
      )}
      {url && <img src={url} alt="" />}
      {!url && failure !== undefined && (
        <small>
          {say(isProblem(failure, 'password_needed') ? 'review_text_locked' : 'review_text_only')}
        </small>
      )}
    </div>
  );
}
