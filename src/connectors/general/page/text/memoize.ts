/**
 * Works something out once for each page, box or list of rows. A page that has changed is a new
 * object, and one that has not is the same at the next look. So the result and any further arguments
 * must follow from the first alone, and not from a recipe or from what was pressed.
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
