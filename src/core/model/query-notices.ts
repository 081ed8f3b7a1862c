/** Where a query went wrong, counted from 1 in UTF-16 units as a text box counts. */
type Place = { position: number };

/** Each thing that can be expected has its own code, so that it can be translated. */
export interface QueryNotices {
  bad_selector: { text: string };
  query_expected_field: Place;
  query_expected_colon: Place;
  query_expected_value: Place;
  query_expected_date: Place;
  query_expected_separator: Place;
  query_expected_closing: Place & { closing: string };
  query_bad_range: Place;
  query_misplaced_count: Place;
  query_too_deep: Place & { limit: number };
  query_too_long: { limit: number };

  // The Locker API's parameters. The cause of `query_bad_parameter` says what is wrong.
  query_bad_parameter: { name: string };
  query_bad_integer: { text: string };
  query_bad_id: { text: string };
  query_bad_time: { text: string };
  query_bad_sort: { text: string };
  query_bad_fields: { text: string };
}
