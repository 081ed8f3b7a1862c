import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { TextPage } from '../../../src/core/extractor/model/page-text.ts';
import type { Candidate } from '../../../src/core/extractor/model/reading.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { say } from '../../components/format.ts';
import { CandidateButton, FieldMark, type Mark } from './page-marks.tsx';
import { PagePicture } from './page-picture.tsx';

export interface ShownDocument {
  name: string;
  pages: TextPage[];
  candidates: Candidate[];
  draw?(page: number, width: number): Promise<Blob>;
  onDrawFailed?(error: unknown): void;
  /** Asks for the password that drawing it needs. */
  lock?: VNode;
}

interface Props {
  document: ShownDocument;
  marks: Mark[];
  /** The values that would suit the field in hand. */
  candidates: Candidate[];
  fieldLabel: string;
  onPick(candidate: Candidate): void;
  /** Gives the keyboard back to the field. */
  onLeave(): void;
}

/** As multiples of the pane's width. */
const ZOOMS = [0.5, 0.75, 1, 1.5, 2, 3];
const STEPS: Record<string, number> = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 };

/** How wide the text is and where its middle lies, as shares of the page's width. */
function printedPartOf(pages: TextPage[]): { width: number; middle: number } {
  let [left, right] = [1, 0];
  for (const page of pages) {
    // A speck near the edge is often read as a letter or two.
    for (const { x, width } of page.runs.filter(({ text }) => text.length > 3)) {
      left = Math.min(left, x / page.width);
      right = Math.max(right, (x + width) / page.width);
    }
  }
  return right > left
    ? { width: right - left, middle: (left + right) / 2 }
    : { width: 1, middle: 0.5 };
}

export function DocumentPane(props: Props): VNode {
  const { document: shown, marks, candidates, fieldLabel, onPick, onLeave } = props;
  const { name, pages, draw, lock, onDrawFailed } = shown;
  const [print] = useState(() => printedPartOf(pages));
  // A till receipt that was scanned on a whole sheet starts large enough to read.
  const [zoom, setZoom] = useState(
    Math.max(1, ...ZOOMS.filter((one) => one <= 2 && one * print.width <= 0.9)),
  );
  const sheets = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    const pane = sheets.current;
    if (pane) pane.scrollLeft = print.middle * pane.scrollWidth - pane.clientWidth / 2;
  }, [zoom]);
  const byPage = Map.groupBy(candidates, ({ place }) => place.page);
  const held = marks.find(({ isInHand }) => isInHand)?.place;
  const tabStop =
    candidates.find(
      ({ place }) => place.page === held?.page && place.y === held.y && place.x === held.x,
    ) ?? candidates[0];

  function moveAmongValues(event: KeyboardEvent): void {
    if (event.key === 'Escape') onLeave();
    const step = STEPS[event.key];
    const all = [...(event.currentTarget as Element).querySelectorAll<HTMLElement>('.candidate')];
    const index = all.indexOf(event.target as HTMLElement);
    if (!step || index < 0) return;
    event.preventDefault();
    all.at((index + step) % all.length)?.focus();
  }

  const zoomButton = (direction: 'in' | 'out'): VNode => {
    const next = ZOOMS[ZOOMS.indexOf(zoom) + (direction === 'in' ? 1 : -1)];
    return (
      <button
        type="button"
        class="quiet"
        aria-label={say(`review_zoom_${direction}`)}
        title={say(`review_zoom_${direction}`)}
        aria-disabled={!next}
        onClick={() => setZoom(next ?? zoom)}
      >
        <Icon name={direction === 'in' ? 'add' : 'minus'} />
      </button>
    );
  };

  return (
    <div class="document-pane">
      <div class="file-bar">
        <span class="lines">
          <span>
            {name}
            {pages.length > 1 && ` · ${say('review_pages', { count: pages.length })}`}
          </span>
          <small class="muted">
            {say(candidates.length > 0 ? 'review_click_hint' : 'review_type_hint', {
              field: fieldLabel,
            })}
          </small>
        </span>
        {zoomButton('out')}
        {zoomButton('in')}
      </div>
      {lock}
      <section
        ref={sheets}
        class="sheets"
        aria-label={say('file_preview', { name })}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard has to be able to scroll it
        tabIndex={0}
        onKeyDown={moveAmongValues}
      >
        {pages.map((page, index) => (
          <figure
            key={index}
            class="sheet"
            aria-label={say('review_page', { number: index + 1, count: pages.length })}
            style={{ '--zoom': zoom, '--ratio': page.width / page.height }}
          >
            <PagePicture
              page={page}
              zoom={zoom}
              onFailed={onDrawFailed}
              draw={draw && page.origin !== 'markup' ? (width) => draw(index, width) : undefined}
            />
            {marks
              .filter(({ place }) => place.page === index)
              .map((mark) => (
                <FieldMark key={mark.field} mark={mark} page={page} />
              ))}
            {byPage.get(index)?.map((candidate, position) => (
              <CandidateButton
                key={position}
                candidate={candidate}
                page={page}
                isTabStop={candidate === tabStop}
                onPick={() => onPick(candidate)}
              />
            ))}
          </figure>
        ))}
      </section>
    </div>
  );
}
