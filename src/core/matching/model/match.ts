/** What speaks for a match. */
export type Evidence =
  | 'reference'
  | 'name'
  | 'learned_name'
  | 'amount'
  | 'foreign_amount'
  | 'instalments'
  | 'several_bills';

/** Why Garner asks, and does not link. */
export type MatchDoubt =
  | 'name_similar'
  | 'name_missing'
  | 'amount_differs'
  | 'rate_unknown'
  | 'date_unusual'
  | 'other_reference'
  | 'rivals'
  | 'chance_sum'
  | 'needs_review'
  | 'cancelled';

/** Says that these payments paid these bills, by record id. At most one side has several. */
export interface Pairing {
  bills: string[];
  payments: string[];
}

/** For a payment that another bill has: take it from that one, or let it pay both. */
export type IfTaken = 'move' | 'share';

/** With no doubts it is a link, and otherwise a suggestion. */
export interface Match extends Pairing {
  /** Only for ranking: the higher, the likelier. */
  score: number;
  evidence: Evidence[];
  doubts: MatchDoubt[];
}

const WORTH: Record<Evidence | MatchDoubt, number> = {
  reference: 60,
  learned_name: 40,
  name: 30,
  amount: 40,
  foreign_amount: 40,
  instalments: 35,
  several_bills: 35,
  name_similar: 15,
  name_missing: 0,
  amount_differs: 0,
  rate_unknown: 15,
  date_unusual: -5,
  other_reference: -25,
  rivals: 0,
  chance_sum: -10,
  needs_review: -1,
  cancelled: -20,
};

/** `distance` is in days from when the payment was to be expected. */
export function scoreOf(evidence: Evidence[], doubts: MatchDoubt[], distance: number): number {
  const worth = [...evidence, ...doubts].reduce((sum, reason) => sum + WORTH[reason], 0);
  return worth - (30 * distance) / (distance + 30);
}

export function keyOfPairing({ bills, payments }: Pairing): string {
  return `${bills} ${payments}`;
}

export function bestFirst(a: Match, b: Match): number {
  return b.score - a.score || (keyOfPairing(a) < keyOfPairing(b) ? -1 : 1);
}
