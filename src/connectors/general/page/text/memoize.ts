/**
 * Works something out once for each page, box or list of rows. A page is read afresh at every look,
 * so nothing here outlives a change of it. Further arguments must follow from the first.
 */
export function memoize<Key extends object, Rest extends unknown[], Result>(
  compute: (key: Key, ...rest: Rest) => Result,
): (key: Key, ...rest: Rest) => Result {
  const known = new WeakMap<Key, Result>();
  return (key, ...rest) => {
    if (known.has(key)) return known.get(key) as Result;
    const result = compute(key, ...rest);
    known.set(key, result);
    return result;
  };
}
