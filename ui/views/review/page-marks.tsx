import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Box, Place, TextPage } from '../../../src/core/extractor/model/page-text.ts';
import type { Candidate } from '../../../src/core/extractor/model/reading.ts';

/** Where a field's value stands. */
export interface Mark {
  label: string;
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
  const { label, place, isDoubtful, isInHand } = mark;
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (isInHand) element.current?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [isInHand, place]);
  // Its label goes on the side that has room.
  const isAtLeft = place.x + place.width / 2 < page.width / 2;
  const classes = ['mark', isDoubtful && 'doubtful', isInHand && 'in-hand', isAtLeft && 'at-left'];
  return (
    <div
      ref={element}
      class={classes.filter(Boolean).join(' ')}
      style={positionOf(place, page)}
      data-label={label}
    />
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
