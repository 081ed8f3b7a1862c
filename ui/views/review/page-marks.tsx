import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Box, Place, TextPage } from '../../../src/core/extractor/model/page-text.ts';
import type { Candidate, ReviewedField } from '../../../src/core/extractor/model/reading.ts';

/** Where a field's value stands. */
export interface Mark {
  field: ReviewedField;
  place: Place;
  isDoubtful: boolean;
  isInHand: boolean;
}

/** In per cent of the page, so that it holds at every zoom. */
function positionOf({ x, y, width, height }: Box, page: TextPage): Record<string, string> {
  const share = (part: number, whole: number): string => `${(100 * part) / whole}%`;
  return {
    left: share(x, page.width),
    top: share(y, page.height),
    width: share(width, page.width),
    height: share(height, page.height),
  };
}

export function FieldMark({ mark, page }: { mark: Mark; page: TextPage }): VNode {
  const { place, isDoubtful, isInHand } = mark;
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const box = element.current;
    if (!isInHand || !box) return;
    // It reports at once, and again after each zoom or turn of the screen.
    const observer = new ResizeObserver(() =>
      box.scrollIntoView({ block: 'nearest', inline: 'nearest' }),
    );
    observer.observe(box);
    return () => observer.disconnect();
  }, [isInHand, place]);
  const classes = ['mark', isDoubtful && 'doubtful', isInHand && 'in-hand'];
  return (
    <div ref={element} class={classes.filter(Boolean).join(' ')} style={positionOf(place, page)} />
  );
}

interface CandidateProps {
  candidate: Candidate;
  page: TextPage;
  /** All the values are one stop for the Tab key, and arrows move among them. */
  isTabStop: boolean;
  onPick(): void;
}

export function CandidateButton({ candidate, page, isTabStop, onPick }: CandidateProps): VNode {
  const { text, place } = candidate;
  // A number within a line lies above the line, so that both can be clicked.
  const zIndex = Math.round(1000 * (1 - Math.min(place.width / page.width, 1)));
  return (
    <button
      type="button"
      class="candidate"
      style={{ ...positionOf(place, page), zIndex }}
      tabIndex={isTabStop ? 0 : -1}
      aria-label={text}
      onClick={onPick}
    />
  );
}
